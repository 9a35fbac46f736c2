import pytest
from dsi_unit import DsiUnit
from lxml import etree
from support import EXAMPLES, ROOT, example, water_job

from workbench.certificates.certificate import Certificate, Issue
from workbench.certificates.dcc import UNITS, render_dcc
from workbench.exchange.job_file import load_job
from workbench.procedures.registry import evaluate

SCHEMA = ROOT.parent / "shared" / "dcc" / "schema" / "dcc" / "v3.3.0.xsd"
CERTIFICATES = {path.stem: Certificate(job := load_job(path), evaluate(job)) for path in EXAMPLES}
CERTIFICATES = {name: each for name, each in CERTIFICATES.items() if each.for_customer}
ODD = water_job([51, 53], item="<a> & ]]> \x01", customer=" ", adjustment="Cleaned", as_found="52.3 s")
CERTIFICATES["replacement"] = Certificate(ODD, evaluate(ODD), issue=Issue("2", "2026-03-04", "1", "A slip", "Waived"))


def texts(document, name):
    return [element.text for element in etree.fromstring(document).iter(f"{{*}}{name}")]


@pytest.mark.skipif(not SCHEMA.exists(), reason="PTB's schema is not part of this project; see docs/architecture.md")
@pytest.mark.parametrize("name", CERTIFICATES)
def test_dcc_meets_the_schema(name):
    schema = etree.XMLSchema(etree.parse(SCHEMA))
    assert schema.validate(etree.fromstring(render_dcc(CERTIFICATES[name]))), schema.error_log


@pytest.mark.parametrize("unit", UNITS.values())
def test_units_are_valid_d_si(unit):
    assert DsiUnit(unit).valid


@pytest.mark.parametrize("name", CERTIFICATES)
def test_dcc_states_the_numbers_of_the_pdf(name):
    document = render_dcc(CERTIFICATES[name])
    stated = [result.text.split(" ± ")[1].split()[0] for result in CERTIFICATES[name].evaluation.results if result.u]
    assert texts(document, "valueExpandedMU") == stated
    assert {*texts(document, "unit"), *texts(document, "unitXMLList")} <= set(UNITS.values())


def test_users_text_stays_text():
    assert "<a> & ]]> \ufffd" in texts(render_dcc(CERTIFICATES["replacement"]), "content")


def test_command_line_writes_a_drafts_dcc(run, tmp_path):
    assert run("certificate", example("engler-water-number"), "--dcc", tmp_path / "out.xml")[0] == 0
    document = (tmp_path / "out.xml").read_bytes()
    assert "51.20" in texts(document, "value")
    assert texts(document, "conformity") == ["pass"]
    assert texts(document, "uniqueIdentifier")[0].startswith("DRAFT")
