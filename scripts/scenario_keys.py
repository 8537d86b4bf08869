"""Print the table of keys that docs/scenarios.md holds. A test keeps the two the same."""

from model.fields import as_text
from model.rollout.inputs.scenario import SPECS, Scenario, region_defaults


def key_table() -> str:
    default = Scenario()
    regional, values = region_defaults(default.place), default.to_dict()
    rows = ["| Key | Default | Values | Meaning |", "|---|---|---|---|"]
    for key, spec in SPECS.items():
        usual = as_text(values[key]) or "not set"
        usual = f"the region's; Austin: {usual}" if key in regional else usual
        rows.append(f"| `{key}` | {usual} | {spec.allowed} | {spec.label}. {spec.help} |")
    return "\n".join(rows)


if __name__ == "__main__":
    print(key_table())
