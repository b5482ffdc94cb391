import pytest

from routeplan.errors import InputError
from routeplan.names import StreetNames

NAMES = StreetNames(
    [
        *("Marin Avenue", "Marin Ave", "Oak Street", "Oak Court", "Avenida Peñuelas"),
        *("E Street", "East Street", "North Main Street", "Hauptstraße", "Saint Mary's Road"),
        *("5th Street", "улица Ленина"),
    ]
)


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("MARIN  ave.", ["Marin Ave", "Marin Avenue"]),
        ("Marin", ["Marin Ave", "Marin Avenue"]),
        ("av. penuelas", ["Avenida Peñuelas"]),
        ("N Main St", ["North Main Street"]),
        ("East St", ["East Street"]),
        ("Hauptstr.", ["Hauptstraße"]),
        ("St Marys Rd", ["Saint Mary's Road"]),
        ("Fifth St", ["5th Street"]),
        ("Улица ленина", ["улица Ленина"]),
        ("Marin Street", []),
        ("Oak", []),
        ("", []),
    ],
)
def test_a_street_is_found_however_it_is_typed_but_never_guessed(typed, found):
    assert NAMES.find(typed) == found


@pytest.mark.parametrize(
    ("typed", "remedy"),
    [
        ("Marine Avenue", "Did you mean 'Marin Ave'"),
        ("Oak", "Did you mean 'Oak Court' or 'Oak Street'"),
        ("Main Street", "'North Main Street'"),
        ("Zebra Way", "as the map shows it"),
    ],
)
def test_a_near_miss_suggests_the_right_name(typed, remedy):
    with pytest.raises(InputError, match=remedy):
        NAMES.require(typed)
