"""What was done, in words that could go into a paper."""

from collections.abc import Iterator

from orchestrator.campaign.findings.estimate import Estimate
from orchestrator.campaign.planning import workload_of
from orchestrator.campaign.sources import models_from
from orchestrator.procedures.cloud_to_ida import CloudToIda
from orchestrator.reporting import wording
from orchestrator.reporting.study import Study
from orchestrator.reporting.wording import counted, figures, listed, percent, quoted
from orchestrator.structures.frame import Frame

_LOGNORMAL = "a lognormal curve"
_FITS = {
    "moments": f"{_LOGNORMAL} with the mean and standard deviation of the log capacities",
    "maximum likelihood": f"{_LOGNORMAL} of maximum likelihood (Baker 2015)",
    "censored maximum likelihood": f"{_LOGNORMAL} of maximum likelihood, in which a capacity that "
    "was not found enters as its bounds (Baker 2015)",
    "probit regression": f"{_LOGNORMAL} from a probit regression on log intensity",
    "logistic regression": "a logistic regression on log intensity",
    "least squares": "the lognormal curve nearest to the observed fractions, by least squares",
    "empirical": "the empirical curve, with no distribution assumed",
    "three-parameter cloud": "a linear regression of log demand on log intensity, with constant "
    "normal scatter (Miano et al. 2017)",
    "five-parameter cloud": "a linear regression of log demand on log intensity for the runs that "
    "stood, joined by total probability with a logistic regression of collapse (Miano et al. 2017)",
    "censored cloud": "a regression of log demand on log intensity in which each collapse is a "
    "lower bound on demand",
    "three-parameter mixed model": "one weighted regression of log demand on log intensity through "
    "the runs of both models (Chatzidaki and Vamvatsikos 2021)",
    "five-parameter mixed model": "one weighted regression of log demand on log intensity through "
    "the runs of both models, joined with a logistic regression of the lumped model's collapses "
    "(Chatzidaki and Vamvatsikos 2021)",
    "spliced empirical": "the observed fractions of the fibre model and then of the lumped one, "
    "never falling, after the mixed models of Chatzidaki and Vamvatsikos (2021)",
}
_PROPAGATIONS = {
    "fosm": "the first-order second-moment method, which keeps the central model's median "
    "(Nasrollahzadeh et al. 2022)",
    "mvfosm": "the mean-value first-order second-moment method, with a second-order shift of the "
    "median (Miano et al. 2017)",
    "response-surface": "a quadratic response surface for the log median, fitted to a central "
    "composite design (Ugurhan et al. 2013)",
    "neural-network": "neural networks trained on a central composite design (Ugurhan et al. 2013)",
}


def paragraphs(study: Study) -> list[str]:
    topics = (_model, _analysis, _uncertainty, _fitting, _risk)
    return [text for topic in topics if (text := " ".join(topic(study)))]


def _model(study: Study) -> Iterator[str]:
    survey, frame = study.survey, study.frame
    storeys = counted(survey.storeys, "storey")
    if frame:
        forms = {
            "lumped": "elastic members and peak-oriented plastic hinges (Ibarra et al. 2005)",
            "fiber": "force-based fibre members",
        }
        form = forms[frame.form]
        if study.analysis.fiber_levels:
            form = f"{forms['lumped']}, and again with {forms['fiber']}"
        yield f"The structure, {study.model_name}, is a planar frame of {storeys} on a fixed base."
        sampled = "damping" in study.summary.variables
        ratio = "an uncertain ratio" if sampled else percent(frame.damping_ratio)
        yield f"It was modelled with {form}."
        yield f"The model includes P-Delta effects, and Rayleigh damping of {ratio}"
        yield f"{_damped(frame)}, on the last committed stiffness."
        if _is_brittle(frame):
            yield "Non-ductile columns had springs for bar slip and shear (Setzler and Sezen 2008)."
    else:
        kind = "a three-dimensional model" if survey.directions > 1 else "a model"
        yield f"The structure is {kind} of {storeys}, built by the script {study.model_name}."
    base = "The base model" if study.summary.variables else "It"
    base = "The lumped base model" if study.analysis.fiber_levels else base
    periods = "periods of " if len(survey.modes.periods) > 1 else "a period of "
    periods += wording.with_unit(listed(map(figures, survey.modes.periods)), "s")
    if survey.transverse_periods:
        periods += f", and of {listed(map(figures, survey.transverse_periods))} s across"
    yield f"{base} has {periods}."
    yield f"All analyses were made with OpenSees {survey.opensees} (McKenna 2011), driven by"
    yield f"opensees-orchestrator {study.attributes['orchestrator_version']}."


def _is_brittle(frame: Frame) -> bool:
    return frame.form == "fiber" and any(member.shear_failure for member in frame.members)


def _damped(frame: Frame) -> str:
    if frame.damping_periods:
        return "at " + wording.with_unit(listed(f"{t:g}" for t in frame.damping_periods), "s")
    modes = sorted(set(frame.damping_modes))
    return f"in mode{'s' * (len(modes) > 1)} {listed(map(str, modes))}"


def _analysis(study: Study) -> Iterator[str]:
    if study.analysis.is_static:
        yield from _static(study)
    else:
        yield from _records(study)
        yield _procedure(study)
        yield from _solver(study)
    states = [f"{quoted(name)} at {study.definition_of(name)}" for name in study.plan.limit_states]
    several = len(states) > 1
    yield f"The limit state{'s were' if several else ' was'} {listed(states)}."
    capacities = {state.capacity for state in study.plan.limit_states.values()}
    if study.frame and "near_collapse" in capacities:
        yield f"The capacity {quoted('near_collapse')} is the deformation at which any member's"
        yield "backbone has lost 20 % of its peak strength" + (
            ", or a column fails axially." if _is_brittle(study.frame) else "."
        )
    if not study.analysis.is_static:
        yield from _outcomes(study)


def _static(study: Study) -> Iterator[str]:
    analysis = study.analysis
    along = f" in direction {analysis.direction or 1}" * (study.survey.directions > 1)
    yield f"Under its gravity load, the structure was pushed{along} by"
    yield f"{analysis.pattern or 'first-mode'} lateral forces under displacement control."
    yield "Strength and ductility are measured as in FEMA P695 (FEMA 2009)."
    if analysis.method == "spo2ida":
        yield "The curve was idealised as a multilinear backbone, from which SPO2IDA (Vamvatsikos"
        yield "and Cornell 2006) gave the percentiles of capacity. No response history was run."


def _records(study: Study) -> Iterator[str]:
    table, summary = study.campaign.records, study.summary
    assert table
    # The whole of a path belongs in the settings, not in a sentence.
    names = [name.rstrip("/").rpartition("/")[2] or name for name in table.use]
    sources = listed(map(quoted, names)) if len(names) <= 3 else counted(len(names), "source")
    sources += " (FEMA 2009)" * any(name.startswith("p695-") for name in table.use)
    sources += ", normalized" * table.normalized
    yield f"The ground motions were {counted(len(study.plan.records), 'record')} from {sources}."
    if study.survey.directions > 1:
        yield "Each acted together with its other horizontal component, under one scale factor."
    if table.vertical:
        yield "Each acted together with its vertical component."
    elif any(record.vertical for record in study.plan.records):
        yield "Vertical components were not applied."
    yield f"The intensity measure was {study.plan.measure.name}, in {study.plan.measure.unit}" + (
        ", with the periods of the base model." if study.plan.measure.needs_modes else "."
    )
    if study.evidence.measure != study.plan.measure:
        yield f"The fits are in {summary.im}."


def _procedure(study: Study) -> str:
    analysis, unit = study.analysis, study.plan.measure.unit

    def levels(values: list[float]) -> str:
        return wording.with_unit(listed(f"{level:g}" for level in sorted(values)), unit)

    if analysis.method == "cloud":
        scale = analysis.scale or 1
        return "In a cloud analysis, the records were " + (
            "not scaled." if scale == 1 else f"all scaled by {scale:g}."
        )
    if analysis.method == "stripes":
        used = analysis.levels or [*{im for each in study.plan.records for im in each.stripes}]
        text = f"In a multiple-stripe analysis, the records were scaled to {levels(used)}"
        if analysis.fiber_levels:
            text += (
                f" for the lumped model, and to {levels(analysis.fiber_levels)} for the fibre one"
            )
        listed_for = any(record.stripes for record in study.plan.records)
        return text + ", each to the levels that it was selected for" * listed_for + "."
    if analysis.method == "ida":
        step = levels([analysis.step or 0])
        search = {
            "steps": f"in steps of {step} up to its first collapse",
            "hunt-fill": f"by hunt and fill (Vamvatsikos and Cornell 2004), from a step of {step}",
        }.get(
            analysis.search or "", "until runs within 5 % of each other enclosed each limit state"
        )
        ceiling = levels([analysis.max_im]) if analysis.max_im else "a PGA of 20 g"
        return (
            "In an incremental dynamic analysis (Vamvatsikos and Cornell 2002), each record was "
            f"scaled {search}, and at most to {ceiling}. Its capacity is the lowest crossing found."
        )
    if isinstance(procedure := study.evidence.ledger.procedure, CloudToIda):
        target = study.plan.target
        chosen = f", for {len(procedure.chosen)} cases chosen near it" * bool(analysis.box)
        return (
            "By Cloud to IDA (Miano et al. 2019), the regression of a cloud analysis guided a few "
            f"further scalings of each record towards the onset of {quoted(target)}{chosen}. "
            "Capacities were read off the lines through those runs, extended where they fell short."
        )
    assert analysis.method == "adaptive"
    sampled = len(study.evidence.observations(None))
    return (
        "In place of a full incremental dynamic analysis (Vamvatsikos and Cornell 2002) of all "
        f"{len(study.plan.cases):,} cases of record and model, capacities were bracketed for "
        f"{sampled:,} of them, taken in a balanced random order with the seed "
        f"{study.campaign.uncertainty.seed}. The sample's moments were corrected by the trend "
        "of all the cases, as in the difference estimator of survey sampling."
    )


def _solver(study: Study) -> Iterator[str]:
    plan = study.plan
    models = models_from(plan.sources, plan.campaign)
    settings = workload_of(plan.campaign, *models, plan.records[:1], plan.survey, "").settings
    # The steps that were taken, which hold whatever release made the runs.
    steps = [row.result.dt for row in study.rows if row.result.dt]
    ends = " to ".join(dict.fromkeys(f"{end(steps):.3g}" for end in (min, max) if steps))
    text = "Motion was integrated by the average acceleration method"
    text += f", in steps of {wording.with_unit(ends, 's')}" * bool(steps)
    yield f"{text}, with at least {settings.free_periods:g} periods of free vibration afterwards."
    if settings.merge_samples:
        yield "Each record was resampled from its displacements, and its quiet start was skipped."
        yield "Up to three steps were taken as one where elastic oscillators respond weakly to it."
    if rescued := sum(bool(row.result.fallbacks) for row in study.rows):
        yield f"In {counted(rescued, 'run')}, a step that failed was tried again in parts."


def _outcomes(study: Study) -> Iterator[str]:
    runs = study.summary.runs
    if len(study.plan.limit_states) > 1:
        yield "A collapse exceeds every limit state."
    yield f"Of {counted(runs.total, 'run')}, {runs.collapsed:,} collapsed and"
    if runs.nonconverged:
        counts = study.campaign.collapse.nonconverged == "collapse"
        fate = "counted as collapses" if counts else "left out"
        yield f"{runs.nonconverged:,} did not converge; the latter were {fate}."
    else:
        yield "none failed to converge."
    if runs.failed:
        yield f"The {runs.failed:,} that crashed or timed out were left out."
    if not study.summary.finished:
        yield "The campaign was unfinished when this was written."


def _uncertainty(study: Study) -> Iterator[str]:
    table = study.campaign.uncertainty
    if not table.variables:
        yield "Uncertainty in the model was not included."
        return
    models = counted(len(study.plan.realizations), "model")
    variables = counted(len(table.variables), "uncertain variable")
    is_correlated = bool(table.correlations or table.correlation_matrix or table.between_members)
    if table.is_random:
        how = "Latin hypercube" if table.method == "lhs" else "Monte Carlo"
        yield f"{how} sampling with the seed {table.seed} gave {models} from {variables}."
        if study.analysis.method == "spo2ida":
            yield "Their curves were pooled by total variance (Nasrollahzadeh et al. 2022)."
        elif study.analysis.method == "adaptive":
            own = "Each record had a model of its own." if table.is_per_record else ""
            yield own or "A case is any one record on any one model."
        elif not study.analysis.is_static:
            own = "Each record had a model of its own" if table.is_per_record else ""
            yield f"{own or 'Each model met every record'}, and the fits pool all their runs."
    else:
        yield f"The effect of {variables} was propagated from the fragilities of {models} by"
        yield f"{_PROPAGATIONS[table.method]}, with the seed {table.seed}."
    if is_correlated:
        reordered = ", imposed by reordering (Iman and Conover 1982)" * (table.method == "lhs")
        yield f"The variables were correlated through the Nataf transformation{reordered}."
    if updated := [name for name, variable in table.variables.items() if variable.update]:
        yield f"Observations updated {listed(updated)} by Bayes' rule (Miano et al. 2017)."


def _fitting(study: Study) -> Iterator[str]:
    estimates, fit = study.summary.limit_states, study.campaign.fit
    by_method: dict[str, list[str]] = {}
    for name, estimate in estimates.items():
        if (method := _fit_method(study, name, estimate)) in _FITS:
            by_method.setdefault(method, []).append(quoted(name))
    whose = "The" if study.central_model is None else "The central model's"
    for method, names in by_method.items():
        yield f"{whose} fragility for {listed(names)} is {_FITS[method]}."
    if any(each.points or "alpha_0" in each.parameters for each in estimates.values()):
        yield "Where a curve is not lognormal, its median is where it reaches one half, and its"
        yield "dispersion is half the logarithm of its 84th percentile over its 16th."
    yield from _error_bars(study, [*estimates.values()])
    if fit.epsilon:
        yield "The adjustment for spectral shape (Haselton et al. 2011) is to an epsilon of"
        yield f"{fit.epsilon.target:g}. A record's epsilon, unless its manifest gives it, is from"
        yield "the ground-motion model of Abrahamson and Silva (1997)."


def _risk(study: Study) -> Iterator[str]:
    if not any(each.risk for each in study.summary.limit_states.values()):
        return
    yield f"Annual rates integrate each fragility over a hazard curve: {study.hazard_name}."
    yield "That curve is taken as certain, and as straight between its points on logarithmic axes."
    yield "Shaking below its first point is left out, and past its last it keeps its slope, up to"
    yield "any intensity at which its rate is zero."
    if not (study.analysis.is_static or study.evidence.measure.definition.pair):
        yield "The fragility is in the intensity of one horizontal component, and is not converted"
        yield "to the mean of two, in which hazard is usually stated."
    yield "Probabilities in 50 years take occurrences as a Poisson process."


def _fit_method(study: Study, name: str, estimate: Estimate) -> str:
    """Under a design, the estimate names the propagation, and not the fits that went into it."""
    if study.central_model is None or study.analysis.is_static or not estimate.median:
        return estimate.method or ""
    evidence = study.evidence
    return evidence.sample(name, study.central_model).fit(evidence.estimator(name)).method


def _error_bars(study: Study, estimates: list[Estimate]) -> Iterator[str]:
    table, level = study.campaign.uncertainty, percent(study.campaign.fit.confidence)
    ways = sorted({each.intervals.method for each in estimates if each.intervals})
    if ways and study.analysis.method == "adaptive":
        yield f"The {level} intervals are on what a full analysis of the stated cases would give."
        yield "They leave out the choice of those records and models."
    elif ways:
        units = "records" + " and whole models" * ((table.samples or 0) > 1)
        yield f"The {level} confidence intervals come from the {' or the '.join(ways)}, over whole"
        yield f"{units}."
    if any(each.robust for each in estimates):
        priors = (
            "the priors set out below" if study.campaign.fit.priors else "vague lognormal priors"
        )
        yield "A robust curve is the mean over the posterior of the fitted parameters (Miano et al."
        yield f"2017), found by importance sampling under {priors}, with the seed {table.seed}."
    if any(each.robust and each.robust.design_effect > 1 for each in estimates):
        yield "Its likelihood is tempered, since results that share a record or a model are not"
        yield "independent."
