"""What building a form assumed or left out. The region keeps these sentences."""

import numpy as np

from model.contacts import imbalance
from model.dates import full_date
from model.diseases import DISEASES, DiseaseDocument, edition_of
from model.local import first_day
from model.local.coverage import StateCoverage
from model.local.disease_parts import changed_inputs
from model.local.form import RATIOS, CityForm
from model.local.risk import ADULT_CONDITIONS, condition_name
from model.places import Period, assumed_of, us_population
from model.region import Region
from model.rollout.inputs.usual import has_own_coverage, usual_uptake
from model.states import DEAD


def notes_on(form: CityForm, region: Region) -> list[str]:
    disease = _of_2020(form, region) if form.disease is None else _of_a_document(form, region)
    return [*disease, *_of_people(form, region), *_of_doses(form, region)]


def _of_2020(form: CityForm, region: Region) -> list[str]:
    notes = []
    if all(getattr(form, key) is None for key in RATIOS):
        notes.append("Admission and fatality ratios are those of COVID-19 in 2020.")
    if form.current_infections is None and form.current_weekly_admissions is None:
        source = "the admissions observed around the start date"
        if first_day.admissions_near_start(form) is None:
            source = "Austin's 0.3% in November 2020. Give your own figure, or fit to admissions"
        infected = region.first_day_table()[:, first_day.INFECTED].sum()
        notes.append(f"{infected:,} people start infected, going by {source}.")
    if not np.any(form.share_immune):
        notes.append("Nobody starts immune from past infection.")
    if form.weekly_doses is None:
        notes.append(f"The supply, {region.weekly_doses:,} doses a week, is Austin's for its size.")
    if form.school_breaks is None:
        notes.append("School breaks are those of a typical US year, not the local district's.")
    if form.copied_rate_per_number is not None and region.transmission_rate is None:
        notes.append(
            "The copied transmission rate no longer gives this reproduction number, so the rate "
            "has been worked out afresh."
        )
    return notes


def _of_a_document(form: CityForm, region: Region) -> list[str]:
    document = form.chosen_document
    notes = assumed_of(document, Period(region.start_date, region.decision_date, region.end_date))
    if region.is_seasonal:
        counts, campaign, *given = notes
        if form.weekly_doses is not None or document.campaign != edition_of(document).campaign:
            own = document.campaign.coverage != edition_of(document).campaign.coverage
            campaign = "" if own else "Coverage is the nation's."
        if form.state_coverage and form.document != document:
            campaign = _of_a_states_coverage(form.state_coverage, region)
        if has_own_coverage(region):
            campaign = (
                "The usual campaign goes on from the doses that you recorded, at the usual pace. "
                "Any age with none recorded has its usual coverage."
            )
        notes = [
            "" if "admissions" in region.observed else counts,
            campaign,
            *(() if region.doses_given else given),
        ]
    if isinstance(form.disease, DiseaseDocument):
        if document.id not in DISEASES:
            notes.append("The disease is from a file of your own, and has not been validated.")
        elif changed := ", ".join(changed_inputs(document)).lower():
            notes.append(f"Changed from the bundled disease: {changed[:550]}.")
    if form.surveillance and (form.admissions or form.visit_shares):
        notes.append("Your own figures are used in place of CDC's. Clear them to follow CDC again.")
    return list(filter(None, notes))


def _of_a_states_coverage(state: StateCoverage, region: Region) -> str:
    return (
        f"The usual campaign reaches about {usual_uptake(region):.0%} of people, going by "
        f"{state.state}'s coverage at each age in {state.seasons} (CDC's FluVaxView). The "
        "county's own coverage is not known, and the timing is the nation's."
    )


def _of_people(form: CityForm, region: Region) -> list[str]:
    notes = []
    if form.population_by_age == us_population(region.population):
        notes.append("The age mix is that of the United States, not this place's own.")
    local = {
        "the share at high risk": form.high_risk_share is not None or form.prevalences,
        "contacts between ages": form.contacts,
    }
    if parts := [part for part, given in local.items() if not given]:
        notes.append(f"National figures stand in for {' and for '.join(parts)}.")
    if form.prevalences and form.prevalences.keys() & ADULT_CONDITIONS:
        if missing := [condition_name(x) for x in ADULT_CONDITIONS if x not in form.prevalences]:
            notes.append(f"With no prevalence given, these count as zero: {', '.join(missing)}.")
        if form.condition_overlap is None:
            notes.append(
                "The conditions given are taken as independent, which overstates the share who "
                "have at least one of them."
            )
    if form.contacts and _looks_transposed(form):
        notes.append("The contacts balance much better the other way round. Check what a row is.")
    return notes


def _looks_transposed(form: CityForm) -> bool:
    total = np.sum(list(form.contacts_as_read().values()), 0)
    bands = form.contact_bands or form.age_bands
    read, flipped = (imbalance(each, bands, form.population_by_age) for each in (total, total.T))
    return read > 1.5 * flipped + 0.01


def _of_doses(form: CityForm, region: Region) -> list[str]:
    notes = []
    if any(row.date < region.start_date for row in form.doses_given or ()):
        fate = "are left out in favour of" if form.vaccinated else "make up"
        if region.is_seasonal:
            notes.append("Doses given in an earlier season are left out.")
        else:
            notes.append(f"Doses given before the start date {fate} the people already vaccinated.")
    if region.mid_season and form.vaccinated:
        notes.append(
            "Those already vaccinated are taken to have come at the usual campaign's pace."
        )
    elif region.mid_season and region.doses_given:
        last = region.doses_given[-1].date
        if (region.decision_date - last).days > 7:
            span = f"{full_date(last)} to {full_date(region.decision_date)}"
            notes.append(f"No doses are recorded from {span}, so the usual pace is assumed then.")
    if early := sum(row.doses for row in region.deliveries if row.date < region.start_date):
        notes.append(f"Plans do not use the {early:,} doses delivered before the start date.")
    if sum(row.first for row in region.doses_given) > region.first_day_table()[:, :DEAD].sum():
        notes.append("More first doses are recorded than there are people. The rest are left out.")
    return notes
