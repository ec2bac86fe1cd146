"""How a line or a downtime log gets onto the page: Start, and Reading."""

from flask import Blueprint

routes = Blueprint("intake", __name__)
