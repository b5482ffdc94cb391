"""Reading and working the page as a person does."""

import re


def text(page, selector):
    return " ".join(" ".join(page.locator(selector).all_inner_texts()).split())


def answers(page):
    """Each zone's row in the list, in order: its best route and time, or why it has none."""
    rows = """rows => rows.map((row) => [
        row.querySelector(".zone-title").textContent,
        [...row.querySelector(".answer").childNodes]
            .filter((part) => !part.matches?.("small, .flag"))
            .map((part) => part.textContent).join(""),
    ])"""
    return dict(page.eval_on_selector_all("#zone-list li", rows))


def choose_zone(page, name):
    page.locator("#zone-list .zone-title", has_text=name).click()


def change_street(page, street, minutes=None):
    page.fill("#street", street)
    if minutes is not None:
        page.fill("#minutes", str(minutes))
    page.click("button[value=close]" if minutes is None else "button[value=slow]")


def tap(page, lon, lat):
    point = page.evaluate("place => map_plan.latLngToContainerPoint(place)", [lat, lon])
    page.click(".folium-map", position=point)


def printed_pages(page, paper="A4"):
    """By the browser's own print command."""
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper)))
