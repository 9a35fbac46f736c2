from dataclasses import replace

import pytest
from support import job, water_job

from workbench.records.drafts import Draft, discard_draft, list_jobs, load_draft, save_draft
from workbench.records.errors import Conflict
from workbench.records.settings import new_job, save_defaults


def test_draft_comes_back_as_typed(lab):
    draft = save_draft(lab, Draft(water_job(["51,2", "oops"], title="100%'; DROP TABLE öl")))
    assert load_draft(lab, draft.id) == draft
    assert [len(list_jobs(lab, words)) for words in ("100%' drop", "1%0", "", "ÖL")] == [1, 0, 1, 1]


def test_second_writer_gets_a_conflict(lab):
    draft = save_draft(lab, Draft(water_job()))
    first = save_draft(lab, replace(draft, job=water_job([50])))
    with pytest.raises(Conflict):
        save_draft(lab, replace(draft, job=water_job([52])))
    assert load_draft(lab, draft.id) == first


def test_defaults_hold_no_measured_value(lab):
    save_defaults(lab, water_job(spread_limit=0.3, serial="7"))
    assert new_job(lab, "engler-water-number").inputs == {"spread_limit": 0.3}


def test_repeat_of_a_save_whose_answer_was_lost_is_no_conflict(lab):
    draft = Draft(water_job())
    assert save_draft(lab, draft) == save_draft(lab, draft)


def test_list_is_filtered_and_a_discarded_draft_is_kept(lab):
    first, second = (save_draft(lab, Draft(work)) for work in (water_job(), job("sublimation")))
    assert [row.id for row in list_jobs(lab, procedure="sublimation")] == [second.id]
    discard_draft(lab, first.id)
    assert [[row.id for row in list_jobs(lab, state=state)] for state in ("", "discarded")] == [[second.id], [first.id]]
