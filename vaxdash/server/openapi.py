"""The OpenAPI document, made from the scenario's own declarations."""

from typing import Any

from model.budget.worth import OUTCOMES
from model.fields import Choice, Day, Number
from model.rollout.inputs.priority import PRESET_LABELS
from model.rollout.inputs.scenario import SPECS, Scenario
from model.rollout.results.outcomes import TOTALS
from model.summary import Interval
from vaxdash.budget.view import SPECS as BUDGET_SPECS
from vaxdash.version import __version__

Schema = dict[str, Any]
MAX_SCENARIOS = 200


def _ref(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _object(**properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "required": list(properties)}


def _list(items: Schema, **more: Any) -> Schema:
    return {"type": "array", "items": items, **more}


def _scenario_schemas() -> dict[str, Schema]:
    schema = Scenario.model_json_schema(ref_template="#/components/schemas/{model}")
    del schema["required"]  # The region supplies those defaults.
    for key, spec in SPECS.items():
        field = schema["properties"][key]
        field.pop("default", None)  # The region's disease supplies it.
        field |= {"title": spec.label, "description": f"{spec.help} Give {spec.allowed}."}
        if isinstance(spec, Number):
            field |= {"minimum": spec.lo, "maximum": spec.hi}
        elif isinstance(spec, Choice):
            field["enum"] = list(spec.options)
        elif key.endswith("efficacy"):
            field |= {"minimum": 0, "maximum": 1}
    phase = {"anyOf": [{"type": "string"}, _list({"type": "string"}), _ref("Phase")]}
    schema["properties"]["priority"]["anyOf"] = [{"enum": list(PRESET_LABELS)}, _list(phase)]
    schema["properties"]["revision"] = {
        "type": ["integer", "null"],
        "minimum": 1,
        "description": "Of a saved region. The latest, if left out.",
    }
    schema["description"] = (
        "A plan and its assumptions. Every key is optional: its default comes from the region "
        "and its disease."
    )
    schema["examples"] = [{"uptake": 0.8, "priority": "age_65_plus"}]
    return {**schema.pop("$defs"), "Scenario": schema}


def _output_schemas() -> dict[str, Schema]:
    text, whole, interval = {"type": "string"}, {"type": "integer"}, _ref("Interval")
    ratio = {"anyOf": [interval, {"type": "null"}]}
    arm = _object(**dict.fromkeys((*TOTALS, "peak_weekly_deaths", "peak_beds"), interval))
    shares = ("deaths_pct", "admissions_pct", "direct_admissions_pct")
    return {
        "About": _object(
            **dict.fromkeys(("place", "disease", "season"), text),
            assumed=_list(text),
            newest_data={"type": ["string", "null"], "format": "date"},
            admissions_estimated={"type": "boolean"},
        )
        | {"description": "What any figure taken from a result must be labelled with."},
        "Interval": _object(**{end: {"type": "number"} for end in Interval._fields})
        | {"description": "The median over runs, with the 2.5th and 97.5th percentiles."},
        "Result": _object(
            scenario=_ref("Scenario"),
            disease=text | {"description": "The id of the region's disease."},
            about=_ref("About"),
            model_version=whole,
            region_revision=whole,
            count_from=text,
            baseline=arm,
            plan=arm,
            averted=_object(**dict.fromkeys(TOTALS, interval), **dict.fromkeys(shares, ratio)),
            doses=_object(delivered=whole, first=whole, second=whole),
            doses_per_death_averted=ratio,
            notes=_list(text),
        ),
        "Region": _object(
            **dict.fromkeys(
                ("id", "name", "label", "disease", "start_date", "decision_date", "end_date"), text
            ),
            **dict.fromkeys(("revision", "population", "weekly_doses"), whole),
            fitted={"type": "boolean"},
        ),
        "Error": _object(error=text, problems={"type": "object", "additionalProperties": text}),
    }


def _budget_schemas() -> dict[str, Schema]:
    text, number, interval = {"type": "string"}, {"type": "number"}, _ref("Interval")
    by_id = {"type": "object", "additionalProperties": {"type": "integer"}}
    asked: dict[str, Schema] = {}
    for key, spec in BUDGET_SPECS.items():
        field: Schema = {"type": "object"} if key == "prices" else by_id
        if isinstance(spec, Number):
            field = {
                "type": "integer" if spec.whole else "number",
                "minimum": spec.lo,
                "maximum": spec.hi,
            }
        elif isinstance(spec, Choice | Day):
            field = text | (
                {"enum": list(spec.options)} if isinstance(spec, Choice) else {"format": "date"}
            )
        asked[key] = field | {
            "title": spec.label,
            "description": f"{spec.help} Give {spec.allowed}.",
        }
    outcomes, any_object = _object(**dict.fromkeys(OUTCOMES, interval)), {"type": "object"}
    always = _object(
        headline=text,
        **dict.fromkeys(("steps", "what_would_change_it", "notes"), _list(text)),
        question=any_object,
        about=_ref("About"),
        schedule=_list(any_object),
    )
    always["properties"] |= {
        "best": _ref("Mix"),
        "actions": {"type": "object", "additionalProperties": _ref("Mix")},
        **{key: {"anyOf": [_ref("Mix"), {"type": "null"}]} for key in ("mine", "september")},
        **dict.fromkeys(("curve", "waiting"), _list(_ref("Mix"))),
        "keep_for_september": {"type": "boolean"},
        "campaign": any_object,
        "needs": _object(**dict.fromkeys(("doses", "clinic_days", "staff_hours", "cost"), number)),
        "if_staff_fall_short": _list(_object(staff_hours=number, doses=number, added=outcomes)),
    }
    return {
        "BudgetQuestion": {
            "type": "object",
            "properties": {"region": text, **asked},
            "description": "Any key of a scenario may be given too.",
            "examples": [{"region": "example--influenza-2026", "dollars": 100000}],
        },
        "Mix": _object(
            mix=by_id,
            **dict.fromkeys(("cost", "staff_hours", "doses"), number),
            **dict.fromkeys(("cost_range", "extra_people"), interval),
            **dict.fromkeys(("averted", "averted_directly"), outcomes),
        ),
        "Budget": always | {"description": "A season has `best`; a scarce vaccine has `needs`."},
    }


def _operation(summary: str, answer: Schema, body: Schema | None = None) -> Schema:
    def content(schema: Schema) -> Schema:
        return {"content": {"application/json": {"schema": schema}}}

    errors = {
        "400": "Bad input; `problems` names each field",
        "401": "Not signed in",
        "403": "Sent by another site's page",
        "413": "Too large",
        "429": "Too many wrong passwords",
        "503": "Busy, or the data folder cannot be read",
    }
    responses = {"200": {"description": summary, **content(answer)}}
    responses |= {code: {"description": x, **content(_ref("Error"))} for code, x in errors.items()}
    sent = {"requestBody": {"required": True, **content(body)}} if body else {}
    return {"summary": summary, "responses": responses, **sent}


def document(base_path: str) -> Schema:
    scenario, result = _ref("Scenario"), _ref("Result")
    many = _object(scenarios=_list(scenario, maxItems=MAX_SCENARIOS))
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "vaxdash",
            "version": __version__,
            "description": "Scenarios, not forecasts.",
        },
        "servers": [{"url": f"{base_path}api/v1"}],
        "security": [{"token": []}, {"password": []}],
        "paths": {
            "/regions": {"get": _operation("The regions", _object(regions=_list(_ref("Region"))))},
            "/run": {"post": _operation("One plan beside its baseline", result, scenario)},
            "/sweep": {"post": _operation("Many, in order", _object(results=_list(result)), many)},
            "/budget": {
                "post": _operation(
                    "What to do with a budget", _ref("Budget"), _ref("BudgetQuestion")
                )
            },
        },
        "components": {
            "schemas": _scenario_schemas() | _output_schemas() | _budget_schemas(),
            "securitySchemes": {
                "token": {"type": "http", "scheme": "bearer"},
                "password": {"type": "http", "scheme": "basic"},
            },
        },
    }
