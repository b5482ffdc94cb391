"""The signs by which a service's JSON says that it is an error, or one page of many."""

from typing import Any

from routeplan.errors import InputError
from routeplan.progress import Notes

# Keys are in lower case. Services put them at the top, or in one of these members.
_WRAPPERS = ("properties", "metadata", "meta", "context", "pagination", "paging", "page")
_MORE_TO_COME = (
    "exceededtransferlimit",  # ArcGIS
    *("next", "@odata.nextlink", "nextpagetoken", "next_page", "has_more", "truncated"),
)
_TOTALS = (
    *("numbermatched", "numberreturned", "totalfeatures"),  # OGC API, WFS and GeoServer
    *("matched", "total_count", "totalcount", "total_rows", "nhits", "@odata.count"),
)
_PAGE_LINKS = ("next", "prev", "previous")
_PAGE_SIZES = (1000, 2000)  # ArcGIS's and Socrata's usual ones, which a converted file hides


def check_reply(document: Any, label: str) -> None:
    if not isinstance(document, dict) or document.get("features"):
        return
    for key in ("error", "errors", "exceptions"):
        if reason := document.get(key):
            words = document.get("message") or reason
            words = words.get("message", words) if isinstance(words, dict) else words
            raise InputError(
                f"{label} holds a server's error in place of data: {str(words)[:200]!r}. "
                "Download it again."
            )


def check_whole(document: dict[str, Any], features: int, label: str, notes: Notes) -> None:
    members = [document, *(document.get(key) for key in _WRAPPERS)]
    said = [(k, v) for member in members if isinstance(member, dict) for k, v in member.items()]
    totals = {
        key: int(value)
        for key, value in said
        if key.lower() in _TOTALS and str(value)[:20].isdecimal() and len(str(value)) < 20
    }
    signs = [f"{key} is {total:,}" for key, total in totals.items() if total > features]
    signs += [
        f"it says {key}" for key, value in said if key.lower() in _MORE_TO_COME and _on(value)
    ]
    if str(document.get("remark", "")).startswith("runtime"):  # Overpass ran out of time or memory
        signs.append(f"it says {document['remark'][:200]!r}")
    # Some servers link to a next page even from the last, so a stated total outranks a link.
    counted = any(key.lower() != "numberreturned" for key in totals)
    if not counted and _links_to_a_page(document.get("links")):
        signs.append("it links to another page")
    if signs:
        raise InputError(
            f"{label} is an incomplete download: it holds {features:,} features, and {signs[0]}. "
            "Download the whole layer, or ask the service for a smaller area."
        )
    if features in _PAGE_SIZES and not counted:
        notes.add(
            f"{label} holds exactly {features:,} features, which is where many services cut a "
            "download short. Check that it is whole."
        )


def _on(value: Any) -> bool:
    return bool(value) and str(value).lower() != "false"


def _links_to_a_page(links: Any) -> bool:
    if isinstance(links, dict):
        return any(map(links.get, _PAGE_LINKS))
    listed = links if isinstance(links, list) else []
    return any(isinstance(link, dict) and link.get("rel") in _PAGE_LINKS for link in listed)
