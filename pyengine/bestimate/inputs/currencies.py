"""The currencies that an asset may be in, by their ISO 4217 codes."""

from bestimate.inputs.reading.kinds import Choice

_CODES = (
    "EUR USD GBP CHF JPY AED AUD BGN BRL CAD CLP CNY COP CZK DKK HKD HUF IDR ILS INR ISK KMF KRW MAD MXN MYR NOK NZD "
    "PHP PLN RON RUB SAR SEK SGD THB TND TRY TWD XAF XOF XPF ZAR "
    "ARS BHD DZD EGP KES KWD KZT NGN PEN PKR QAR RSD UAH UYU VND"
)
CURRENCY = Choice(dict.fromkeys(_CODES.split(), ()))
