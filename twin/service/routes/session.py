"""Logging in and out."""

import logging
import math

from fastapi import APIRouter, HTTPException, Request, Response
from pydantic import BaseModel, Field
from starlette.concurrency import run_in_threadpool

from twin.service.access.logins import LONGEST_PASSWORD, is_password_of
from twin.service.access.roles import Role
from twin.service.access.sessions import LIFETIMES, Caller, Sessions
from twin.service.routes.common import refusals

_log = logging.getLogger(__name__)
router = APIRouter(prefix="/api/session")


class Login(BaseModel):
    name: str = Field(max_length=64)
    password: str = Field(max_length=LONGEST_PASSWORD)


class Session(BaseModel):
    logins: bool = Field(description="Whether this twin has logins. Without them, everyone is an operator")
    name: str | None = Field(description="Null until logged in")
    role: Role | None


def _session(request: Request, caller: Caller | None) -> Session:
    required = request.app.state.sessions.logins.current() is not None
    return Session(logins=required, name=caller.name if caller else None, role=caller.role if caller else None)


@router.get("")
async def who_am_i(request: Request) -> Session:
    return _session(request, request.state.caller)


@router.post("", responses=refusals(401, 429))
async def log_in(login: Login, request: Request, response: Response) -> Session:
    """Sets a cookie. A script uses a token instead."""
    state, address = request.app.state, request.client.host if request.client else ""
    sessions: Sessions = state.sessions
    if (logins := sessions.logins.current()) is None:
        return _session(request, request.state.caller)
    if wait := math.ceil(state.throttle.attempt(address, login.name)):
        why = f"Too many failed logins. Try again in {math.ceil(wait / 60)} min."
        raise HTTPException(429, why, {"Retry-After": str(wait)})
    user = logins.users.get(login.name)
    async with state.hashing:  # one at a time, for each takes much memory
        right = await run_in_threadpool(is_password_of, user, login.password)
    if user is None or not right:
        # A name that is not known may be a password typed into the wrong field.
        _log.warning("A login failed.", extra={"client": address, "who": login.name if user else "unknown"})
        raise HTTPException(401, "The name or the password is wrong.")
    state.throttle.succeeded(address, login.name)
    _log.info("Logged in.", extra={"client": address, "who": login.name})
    secret, lifetime = await run_in_threadpool(sessions.begin, login.name, user), int(LIFETIMES[user.role])
    secure = request.url.scheme == "https"
    response.set_cookie(sessions.cookie, secret, lifetime, secure=secure, httponly=True, samesite="strict")
    return _session(request, Caller(login.name, user.role))


@router.delete("", status_code=204)
def log_out(request: Request, response: Response) -> None:
    request.app.state.sessions.end(request)
    response.delete_cookie(request.app.state.sessions.cookie)
