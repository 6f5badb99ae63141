"""What the doctor says about one link of the chain."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Diagnosis:
    state: Literal["ok", "warning", "FAILED"]
    link: str
    detail: str
    cure: str = ""

    def __str__(self) -> str:
        return f"{self.state}: {self.link}: {self.detail}" + (f". Cure: {self.cure}" if self.cure else "")
