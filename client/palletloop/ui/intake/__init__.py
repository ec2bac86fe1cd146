"""How a line or a downtime log gets onto the page: Start, and Reading."""

from flask import Blueprint

from ...domain.documents import Document
from ..asked import upload
from ..site import client
from .examples import examples
from .typed import as_typed

routes = Blueprint("intake", __name__)
routes.add_app_template_global(examples, "intake_examples")


@routes.post("/read")
def read() -> Document:
    file = upload()
    return {"work": {"name": file.name, "scenario": as_typed(client().check(file).require().to_dict())}}
