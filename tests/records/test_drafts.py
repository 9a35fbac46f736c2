from dataclasses import replace

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text
from support import water_job

from workbench.records.drafts import Draft, list_drafts, load_draft, save_draft
from workbench.records.errors import Conflict, LabError
from workbench.records.lab import Lab
from workbench.records.schema import metadata
from workbench.records.settings import new_job, save_defaults


def test_draft_comes_back_as_typed(lab):
    draft = save_draft(lab, Draft(water_job(["51,2", "oops"], title="100%'; DROP TABLE jobs")))
    assert load_draft(lab, draft.id) == draft
    assert [len(list_drafts(lab, words)) for words in ("100%' drop", "1%0", "")] == [1, 0, 1]


def test_second_writer_gets_a_conflict(lab):
    draft = save_draft(lab, Draft(water_job()))
    first = save_draft(lab, replace(draft, job=water_job([50])))
    with pytest.raises(Conflict):
        save_draft(lab, replace(draft, job=water_job([52])))
    assert load_draft(lab, draft.id) == first


def test_defaults_hold_no_measured_value(lab):
    save_defaults(lab, water_job(spread_limit=0.3, serial="7"))
    assert new_job(lab, "engler-water-number").inputs == {"spread_limit": 0.3}


def test_migrations_make_the_declared_schema(lab):
    with lab.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_newer_database_is_refused_untouched(tmp_path):
    lab = Lab(path := tmp_path / "lab.sqlite")
    with lab.writing() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    lab.close()
    before = path.read_bytes()
    with pytest.raises(LabError, match="newer release"):
        Lab(path)
    assert path.read_bytes() == before
