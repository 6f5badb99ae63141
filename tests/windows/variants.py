"""COM VARIANTs to and from JSON values, for the client. Runs on 64-bit Windows with the standard library alone.

| JSON | VBA |
|---|---|
| number, string, true, false | Double, String, Boolean; a Long or an Integer comes back as a JSON integer |
| null | Empty: a blank cell |
| `{"omitted": true}` | An optional argument left out |
| `{"error": "#N/A"}` | A cell error |
| list of rows | The `.Value2` of a range: two dimensions, from 1 |
| flat list | One dimension, from 1, like the constant `{1,2,3}` |
| `{"vartype": 1}` | Results only: any other type, here Null |
"""

import ctypes
from ctypes import byref, c_double, c_long, c_longlong, c_short, c_ulong, c_ushort, c_void_p

VT_EMPTY, VT_I2, VT_I4, VT_R8, VT_BSTR, VT_DISPATCH, VT_ERROR, VT_BOOL, VT_VARIANT = 0, 2, 3, 5, 8, 9, 10, 11, 12
VT_I8, VT_ARRAY = 20, 0x2000
DISP_E_PARAMNOTFOUND = 0x80020004

# CVErr(n) travels as the status 0x800A0000 + n.
CVERR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#GETTING_DATA": 2043,
    "#SPILL!": 2045,
    "#CALC!": 2050,
}
CELL_ERRORS = {text: 0x800A0000 + number for text, number in CVERR_NUMBERS.items()}

oleaut32 = ctypes.WinDLL("oleaut32")
oleaut32.SysAllocStringLen.restype = oleaut32.SafeArrayCreate.restype = c_void_p
checked = ctypes.OleDLL("oleaut32")  # Raises on a failing HRESULT.


class Payload(ctypes.Union):
    _fields_ = (
        ("short", c_short),
        ("long", c_long),
        ("longlong", c_longlong),
        ("status", c_ulong),
        ("double", c_double),
        ("pointer", c_void_p),
        ("record", c_void_p * 2),  # Never read, but it sets the size.
    )


class Variant(ctypes.Structure):
    _anonymous_ = ("payload",)
    _fields_ = (("vartype", c_ushort), ("reserved", c_ushort * 3), ("payload", Payload))

    def clear(self) -> None:
        """Free the string, array or object held."""
        oleaut32.VariantClear(byref(self))


class Bound(ctypes.Structure):
    _fields_ = (("count", c_ulong), ("lower", c_long))


def encode(value: object) -> Variant:
    """A new VARIANT, which the caller clears."""
    match value:
        case None:
            return Variant(VT_EMPTY)
        case bool():
            return Variant(VT_BOOL, short=-value)
        case int() | float():
            return Variant(VT_R8, double=value)
        case str():
            units = value.encode("utf-16-le", "surrogatepass")
            return Variant(VT_BSTR, pointer=oleaut32.SysAllocStringLen(units, len(units) // 2))
        case {"omitted": True}:
            return Variant(VT_ERROR, status=DISP_E_PARAMNOTFOUND)
        case {"error": text}:
            return Variant(VT_ERROR, status=CELL_ERRORS[text])
        case [list() as first_row, *_]:
            # A SAFEARRAY is stored column after column.
            cells = [cell for column in zip(*value, strict=True) for cell in column]
            return array(cells, Bound(len(value), 1), Bound(len(first_row), 1))
        case list():
            return array(value, Bound(len(value), 1))
    raise ValueError(f"VBA has no value like {value!r}")


def array(cells: list, *bounds: Bound) -> Variant:
    """A new array of VARIANTs, from cells in the order of storage."""
    handle = c_void_p(oleaut32.SafeArrayCreate(VT_VARIANT, len(bounds), (Bound * len(bounds))(*bounds)))
    data = c_void_p()
    checked.SafeArrayAccessData(handle, byref(data))
    slots = ctypes.cast(data, ctypes.POINTER(Variant))
    for position, cell in enumerate(cells):
        slots[position] = encode(cell)
    checked.SafeArrayUnaccessData(handle)
    return Variant(VT_ARRAY | VT_VARIANT, pointer=handle)


def decode(variant: Variant) -> object:
    """The JSON form of a VARIANT."""
    if variant.vartype == VT_ARRAY | VT_VARIANT:
        return _decode_array(variant)
    if variant.vartype == VT_EMPTY:
        return None
    if variant.vartype == VT_BOOL:
        return bool(variant.short)
    if variant.vartype == VT_BSTR:
        return text_at(variant.pointer)
    if variant.vartype == VT_ERROR:
        names = {status: text for text, status in CELL_ERRORS.items()}
        return {"error": names.get(variant.status, f"0x{variant.status:08X}")}
    field = {VT_I2: "short", VT_I4: "long", VT_I8: "longlong", VT_R8: "double"}.get(variant.vartype)
    return getattr(variant, field) if field else {"vartype": variant.vartype}


def text_at(bstr: int | None) -> str:
    """The text of a BSTR, for which a null pointer is the empty string."""
    return ctypes.wstring_at(bstr, oleaut32.SysStringLen(c_void_p(bstr))) if bstr else ""


def indices(variant: Variant) -> list[range]:
    """`LBound To UBound` in each dimension; none for a scalar."""
    if not variant.vartype & VT_ARRAY:
        return []
    handle, lower, upper, found = c_void_p(variant.pointer), c_long(), c_long(), []
    for dimension in range(1, oleaut32.SafeArrayGetDim(handle) + 1):
        checked.SafeArrayGetLBound(handle, dimension, byref(lower))
        checked.SafeArrayGetUBound(handle, dimension, byref(upper))
        found.append(range(lower.value, upper.value + 1))
    return found


def _decode_array(variant: Variant) -> list:
    """Read by subscripts, as VBA does, which also checks the order of storage that `encode` assumes."""
    dimensions = indices(variant)

    def part(*subscripts: int) -> object:
        if len(subscripts) < len(dimensions):
            return [part(*subscripts, subscript) for subscript in dimensions[len(subscripts)]]
        cell = Variant()
        checked.SafeArrayGetElement(c_void_p(variant.pointer), (c_long * len(subscripts))(*subscripts), byref(cell))
        value = decode(cell)
        cell.clear()
        return value

    return part()
