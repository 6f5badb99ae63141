"""The quotes and parameters from which a case's curve is built, wherever the case gives them."""

from dataclasses import dataclass, replace

from bestimate.arrays import Floats
from bestimate.curves.quotes import BASIS_POINT, Quotes
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.inputs.countries import country_code
from bestimate.inputs.eiopa import PublishedCurve
from bestimate.inputs.settings import Settings


@dataclass(frozen=True, eq=False)
class CurveSource:
    """A setting wins over EIOPA's file, which wins over the rules' figure for the euro."""

    case: Case

    @property
    def settings(self) -> Settings:
        return self.case.settings

    @property
    def is_euro(self) -> bool:
        code = country_code(self.settings.currency)
        if not (
            self.case.release
            or code == "EURO"
            or (len(self.settings.currency) == 3 and self.settings.currency.isalpha())
        ):
            raise InputError(
                f'settings, currency: "{self.settings.currency}" is not a code like EUR; a country needs eiopa_file'
            )
        return code in ("EUR", "EURO")

    @property
    def is_krona(self) -> bool:
        return country_code(self.settings.currency) in ("SE", "SWEDEN")

    def published(self, with_va: bool = False) -> PublishedCurve | None:
        return self.case.release.find(self.settings.currency, with_va) if self.case.release else None

    @property
    def method(self) -> str:
        if self.settings.curve.curve_method:
            return self.settings.curve.curve_method
        if self.case.rates is None and self.case.release:
            return "eiopa"
        return "smith-wilson" if self.settings.regime == "2016" else "fsp"

    @property
    def quotes(self) -> Quotes:
        """Before the CRA, and with any premium on those up to the last liquid point."""
        settings = self.settings
        rates = self.case.rates
        release = self.case.release
        if rates:
            quotes = rates.as_quotes(settings.curve.instrument, settings.curve.coupons)
        elif release:
            quotes = release.quotes(settings.currency)
        else:
            raise InputError(
                "the case has no curve table; add one with the columns maturity and rate, or set eiopa_file"
            )
        return replace(
            quotes, rates=quotes.rates + settings.curve.premium_bp * BASIS_POINT * (quotes.maturities <= self.llp)
        )

    @property
    def weights(self) -> Floats | None:
        return self.case.rates.llfr_weights if self.case.rates else None

    @property
    def cra_bp(self) -> float:
        published = self.published()
        return published.cra_bp if published and "cra_bp" not in self.settings.stated else self.settings.curve.cra_bp

    @property
    def va_bp(self) -> float:
        if not self.settings.measures.eiopa_va:
            return self.settings.measures.va_bp
        published = self.published(with_va=True)
        if published is None or "va_bp" in self.settings.stated:
            raise InputError("settings: eiopa_va takes the VA from eiopa_file; give that file, and leave va_bp blank")
        return published.va_bp or 0.0

    @property
    def llp(self) -> float:
        return self.settings.curve.llp or self._liquid_point("euro_last_liquid_point")

    @property
    def fsp(self) -> float:
        if not (self.settings.curve.fsp or self.is_euro):
            raise InputError(f"settings: fsp is needed, since Bestimate holds none for {self.settings.currency}")
        return self.settings.curve.fsp or self.settings.rules.figure("euro_first_smoothing_point")

    def _liquid_point(self, euro_rule: str) -> float:
        if published := self.published():
            return published.llp
        rates = self.case.rates
        return self.settings.rules.figure(euro_rule) if self.is_euro or not rates else float(rates.maturities[-1])

    @property
    def convergence_point(self) -> float | None:
        published = self.published()
        usual = published.convergence_point if published and self.settings.curve.llp in (None, published.llp) else None
        krona = (
            self.settings.rules.figure("convergence_point_sek")
            if self.is_krona and not self.settings.curve.llp
            else None
        )
        return self.settings.curve.convergence_point or usual or krona

    @property
    def ufr(self) -> float:
        settings = self.settings
        year = settings.valuation_date.year
        history = settings.rules["euro_ufr"]
        if settings.curve.ufr is not None:
            return settings.curve.ufr
        if published := self.published():
            return published.ufr
        if self.is_euro and year in history.keys:
            return history.cell(year, "ufr")
        raise InputError(f"settings: ufr is needed, since Bestimate holds none for {settings.currency} in {year}")
