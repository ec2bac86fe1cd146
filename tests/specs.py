"""Walks an OpenAPI document, so that a test covers keys and routes that are added later."""

import json

import jsonschema


def types(schema):
    named = schema.get("type", ())
    return {named} if isinstance(named, str) else set(named)


class Spec(dict):
    def resolved(self, schema):
        """Return the schema with its reference followed. One that may be null has that among its types."""
        match schema:
            case {"$ref": reference, **beside}:
                return self["components"]["schemas"][reference.split("/")[-1]] | beside
            case {"anyOf": [form, {"type": "null"}], **beside}:
                target = self.resolved(form | beside)
                return target | {"type": sorted(types(target) | {"null"})}
        return schema

    def requests(self):
        """Return each POST route's `schema` and `example`, by its path."""
        return {
            path: methods["post"]["requestBody"]["content"]["application/json"]
            for path, methods in self["paths"].items()
            if "post" in methods
        }

    def within(self, schema):
        """Yield the schema, and all that it holds or refers to."""
        schema = self.resolved(schema)
        yield schema
        inside = [*schema.get("properties", {}).values(), *schema.get("oneOf", ()), *schema.get("anyOf", ())]
        for inner in [*inside, schema.get("items"), schema.get("additionalProperties")]:
            if isinstance(inner, dict):
                yield from self.within(inner)

    def objects(self, schema, value):
        """Yield each object in a value, with the schemas of the keys that it may have."""
        schema = self.resolved(schema)
        if isinstance(value, list):
            for item in value:
                yield from self.objects(schema["items"], item)
        elif isinstance(value, dict) and "properties" in schema:
            for key, inner in value.items():
                yield from self.objects(schema["properties"][key], inner)
            yield value, schema["properties"]

    def with_defaults(self, schema, body):
        """Return the body as a generated client sends it, with every default of the spec."""
        body = json.loads(json.dumps(body))
        if "run" in self.resolved(schema)["properties"]:
            body.setdefault("run", {})
        for given, keys in self.objects(schema, body):
            given |= {key: inner["default"] for key, inner in keys.items() if "default" in inner} | given
        return body

    def with_nulls(self, schema, body):
        """Return the body with null for every key that it leaves out."""
        body = json.loads(json.dumps(body))
        for given, keys in self.objects(schema, body):
            given |= dict.fromkeys(keys) | given
        return body

    def closed(self):
        """Return a copy in which an answer may hold only the keys that are described."""
        copy = Spec(json.loads(json.dumps(self)))
        for schema in copy["components"]["schemas"].values():
            if "properties" in schema:
                schema["additionalProperties"] = False
        return copy

    def validate(self, schema, value):
        jsonschema.Draft202012Validator(schema | {"components": self["components"]}).validate(value)
