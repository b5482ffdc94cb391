from routeplan.report.instructions.advice import rules_of_thumb
from routeplan.report.wording import Words
from tests.report.plans import busy_village, document, route, village


def rules(plan, position=0):
    plan = document(plan)
    return rules_of_thumb(plan, plan.zones[position], Words())


def with_routes(*segments):
    plan = village()
    plan["zones"][0]["routes"] = [route(*pair) for pair in zip("ABC", segments, strict=False)]
    return plan


def test_a_rule_names_the_street_that_another_route_keeps_off():
    assert rules(village()) == [
        "With clear roads, A is fastest.",
        "If Marin Avenue is blocked, take B.",
    ]


def test_a_route_that_shares_the_blocked_street_is_passed_over():
    found = rules(with_routes(["s1", "s2"], ["s1", "s7", "s5"], ["s3", "s4", "s5"]))
    assert found[1:] == [
        "B goes around part of Marin Avenue: take it if A is blocked there.",
        "If Marin Avenue is blocked, take C.",
    ]


def test_a_route_that_no_street_calls_for_is_kept_in_reserve():
    found = rules(with_routes(["s1", "s2"], ["s3", "s4", "s5"], ["s1", "s7", "s5"]))
    assert found[1:] == [
        "If Marin Avenue is blocked, take B.",
        "If that way is blocked too, try C.",
    ]


def test_another_part_of_the_same_street_is_not_called_keeping_off_it():
    plan = village()
    plan["segments"]["s4"]["other_names"] = ["Marin Avenue"]
    assert rules(plan)[1] == "If route A is blocked on Marin Avenue, take B."


def test_a_road_on_every_route_is_named_and_no_route_is_offered_for_it():
    found = rules(village(), position=1)
    assert found[1] == "If Marin Avenue is blocked, take B."
    assert found[2].startswith("All routes share part of Canyon Lane.")


def test_a_single_route_is_said_to_be_the_only_one():
    assert rules(with_routes(["s1", "s2"]))[0].startswith("This is the only prepared route.")


def test_the_planned_split_is_on_the_card():
    assert "the plan sends 67% by A and 33% by B" in rules(busy_village())[1]
