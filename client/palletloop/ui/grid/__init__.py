"""The stations, upgrades, teams and products as grids, and the forms for the line, demand and prices."""

from flask import Blueprint

from . import fields

routes = Blueprint("grid", __name__)
routes.add_app_template_global(fields.grids, "described_grids")
routes.add_app_template_global(fields.forms, "described_forms")
routes.add_app_template_global(fields.form_fields, "described_fields")
