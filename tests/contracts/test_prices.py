from decimal import Decimal, localcontext

from flexengine.contracts.catalog import standard_products
from flexengine.contracts.prices import in_dollars, parse_price
from flexengine.contracts.product import Product
from tests.support.numbers import AWKWARD_CONTEXT, ForeignInteger


def test_any_integer_type_is_a_price():
    assert parse_price(ForeignInteger(230)) == Decimal(230)


def test_prices_and_products_do_not_depend_on_the_programs_decimal_context():
    cattle = standard_products()[0].model_dump()
    with localcontext(AWKWARD_CONTEXT):
        assert str(in_dollars(Decimal("12600000.5"))) == "12600000.50"
        assert str(parse_price("231.2750")) == "231.275"
        assert Product.model_validate(cattle).premium.half_tick == Decimal("0.0125")
