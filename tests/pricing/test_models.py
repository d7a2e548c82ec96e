from flexengine.pricing.models import Option


def test_values_are_the_same_to_the_bit_on_every_machine():
    """Marks and refusals in journals rest on these bits, so no release may change them."""
    values = [Option("P", style, 230, 231.25, 0.25, 0.04).valuation(0.16).value for style in "EA"]
    assert [value.hex() for value in values] == ["0x1.faee3afc87930p+2", "0x1.fbe935b35ea62p+2"]
