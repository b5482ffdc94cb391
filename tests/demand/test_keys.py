from routeplan import Scenario


def test_dividing_asks_for_the_town_plan_unless_balance_is_refused():
    divided = Scenario(example="coquimbo", divide=True)
    assert divided.balance
    assert not divided.replace(balance=False).balance
    assert not divided.replace(divide=False).balance
