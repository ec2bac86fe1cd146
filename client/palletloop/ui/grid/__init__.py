"""The stations, teams and upgrades as grids, and the form for demand and prices."""

from flask import Blueprint

routes = Blueprint("grid", __name__)
