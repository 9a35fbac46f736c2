"""The lists of customers and of staff."""

from functools import partial

from workbench.procedures.fields import Choice, Text
from workbench.records import listings, register
from workbench.records.lab import Lab
from workbench.records.staff import list_staff, save_person
from workbench.refusal import Refusal
from workbench.ui.records.forms import Approval, FieldsDialog, Secret, Values
from workbench.ui.records.listing import ListingView

_NAME = Text("name", "Name", required=True)
_CUSTOMER = (_NAME, Text("address", "Address", lines=3), Text("contact", "Contact"))
_ROLES = {"technician": "Technician", "approver": "Approver", "left": "Has left"}
_APPROVER = ("role", "approver")
_PERSON = (
    _NAME,
    Choice("role", "Role", options=_ROLES, default="technician"),
    Secret("new", "New password", when=_APPROVER, help="Leave it empty to keep the present one."),
    Secret("again", "Once more", when=_APPROVER),
)


def confirmed_password(values: Values) -> str:
    if values.get("new") != values.get("again"):
        raise Refusal("The two passwords differ.")
    return str(values.get("new", ""))


class Customers(ListingView):
    def __init__(self, lab: Lab) -> None:
        super().__init__(partial(listings.customers, lab), [("Edit…", self._edit)], adding=[("&Add…", self._edit)])
        self._lab = lab

    def _edit(self, key: str = "") -> None:
        def save(values: Values) -> None:
            texts = {name: str(text) for name, text in values.items()}
            self.refresh(register.save_customer(self._lab, key=key, seen=entries, **texts))

        entries = next((row._asdict() for row in register.list_customers(self._lab) if row.id == key), {})
        FieldsDialog(self, "Customer", _CUSTOMER, save, entries).open()


class Staff(ListingView):
    def __init__(self, lab: Lab) -> None:
        super().__init__(partial(listings.staff, lab), [("Edit…", self._edit)], adding=[("&Add…", self._edit)])
        self._lab = lab

    def _edit(self, key: str = "") -> None:
        person = next((row for row in list_staff(self._lab) if row.id == key), None)
        role = "technician"
        if person and not person.active:
            role = "left"
        elif person and person.password:
            role = "approver"

        def save(values: Values) -> None:
            password = confirmed_password(values) or (None if values["role"] == "approver" else "")
            if password is None and role != "approver":
                raise Refusal("An approver needs a password.")
            name, active = str(values["name"]), values["role"] != "left"
            self.refresh(save_person(self._lab, approval.given(), name, password, active=active, key=key))

        dialog = FieldsDialog(self, "Staff", _PERSON, save, {"name": person.name if person else "", "role": role})
        approval = Approval(dialog, self._lab)
        dialog.open()
