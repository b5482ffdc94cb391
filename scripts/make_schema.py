"""Write docs/plan.schema.json from the plan's models: `python -m scripts.make_schema`."""

import json
from pathlib import Path
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from routeplan.plan.document import PlanDocument

SCHEMA_FILE = Path(__file__).parent.parent / "docs" / "plan.schema.json"


class WithoutFieldTitles(GenerateJsonSchema):
    """They would only repeat the keys."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def plan_schema() -> dict[str, Any]:
    schema = PlanDocument.model_json_schema(schema_generator=WithoutFieldTitles)
    return {
        "$schema": WithoutFieldTitles.schema_dialect,
        **schema,
        "title": "routeplan's plan.json, format 1",
        "required": ["format", *schema["required"]],
    }


if __name__ == "__main__":
    SCHEMA_FILE.write_text(json.dumps(plan_schema(), indent=2) + "\n", "utf-8", newline="\n")
