"""What is said about an estimate. Each remark is made once, for all that it applies to."""

from collections.abc import Mapping

from engine.plurals import with_and

NOTES = {
    "inferred": "Machine counts were inferred from where lots begin to wait: {}.",
    "at once": "Machine counts were inferred from the jobs in work at once: {}.",
    "closed": "Only working hours count as busy time: {}.",
    "holidays": "These days of the log count as closed, since nothing moved: {}.",
    "batches": "Lots leave together at {}, so times there are for a whole batch.",
    "overlapping": "At {}, more lots are sometimes in work than there are machines. Each keeps its"
    " reported time.",
    "lengthened": "Buckets were lengthened to hold several operations at {}.",
}
CAUTIONS = {
    "inseparable": "The log cannot tell apart the times of {}: they come in fixed proportions, or"
    " there are too few buckets. Only their joint mean is known.",
    "in step": "{} come in fixed proportions, so busy time by bucket cannot tell them apart. Their"
    " times rest on the order of the scans alone.",
    "contradicted": "The log points to other machine counts than those given: {}.",
    "unsure": "The log does not settle the number of machines at {}. Give it if you know it.",
    "open": "At {}, many lots both come and go outside the working hours. Check those hours.",
    "unusable": "No row can be used at {}.",
    "dates only": "The log has dates but no times of day, so its times are very rough.{}",
    "rough": "There are too few lots for more than a rough time of {}.",
}


def sentences(wording: Mapping[str, str], remarks: Mapping[str, list[str]]) -> tuple[str, ...]:
    return tuple(
        text.format(with_and(dict.fromkeys(remarks[key])))
        for key, text in wording.items()
        if remarks.get(key)
    )
