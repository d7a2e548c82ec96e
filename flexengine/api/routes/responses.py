"""Answers, encoded by the codec and described in OpenAPI from the same types."""

from typing import Any

import msgspec
from fastapi import Response

from flexengine.api.errors import MEANINGS, STATUS, ApiError, Code, Error
from flexengine.core.codec import encode

Responses = dict[int | str, dict[str, Any]]

JSON = "application/json"
SCHEMAS = "#/components/schemas/"

# The types that routes have named, whose schemas the OpenAPI document must hold.
described: dict[str, type] = {}


def json_response(body: object, status: int = 200) -> Response:
    return Response(encode(body), status, media_type=JSON)


def error_response(error: ApiError) -> Response:
    response = json_response(error.body, error.status)
    response.headers.update(error.headers)
    if error.body.error in ("unauthorized", "timed_out"):
        response.headers["Connection"] = "close"
    return response


def returns(body: type, *errors: Code) -> Responses:
    """For a route's `responses`: a msgspec type, and the errors that are particular to it."""
    return {200: {"description": "Done.", "content": content(body)}, **fails(*errors)}


def returns_list(key: str, item: Any, *errors: Code) -> Responses:
    name = key.title().replace("_", "") + "List"
    return returns(msgspec.defstruct(name, [(key, list[item]), ("seq", int)]), *errors)


def takes(schema: object) -> dict[str, Any]:
    """For `openapi_extra`. Routes read their own bodies, since FastAPI reads 2.5 as a float."""
    return {"requestBody": {"required": True, "content": {JSON: {"schema": schema}}}}


def fails(*errors: Code) -> Responses:
    return {
        STATUS[code]: {"description": MEANINGS[code], "content": content(Error)} for code in errors
    }


def content(body: type) -> dict[str, Any]:
    described[body.__name__] = body
    return {JSON: {"schema": {"$ref": SCHEMAS + body.__name__}}}
