"""Reaching the service: starting one, sending requests, and splitting jobs to fit."""
