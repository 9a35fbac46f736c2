import pytest

from workbench.records.errors import LabError
from workbench.records.register import list_customers, save_customer


def test_two_benches_edit_one_customer_and_neither_undoes_the_other(lab):
    key = save_customer(lab, "Refinery", "Old road 1", "Buyer")
    seen = list_customers(lab)[0]._asdict()
    save_customer(lab, "Refinery", "New road 2", "Buyer", key, seen)
    save_customer(lab, "Refinery", "Old road 1", "Quality manager", key, seen)
    with pytest.raises(LabError, match="Address: someone else"):
        save_customer(lab, "Renamed", "Third road 3", "Buyer", key, seen)
    (stored,) = list_customers(lab)
    assert (stored.name, stored.address, stored.contact) == ("Refinery", "New road 2", "Quality manager")
