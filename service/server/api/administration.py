"""Users, keys and the audit trail."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Path, Query
from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy import select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from service.errors import RefusedError, not_found
from service.server.api.access import EDITORS, EVERYONE, Asker, GuardedRoute, Stored, Visible, allow
from service.server.api.assessments import Limit, Offset
from service.server.api.views import in_utc
from service.server.store import Store, accounts, audit_trail
from service.server.store.schema import ApiKey, AuditEntry, Role, User

router = APIRouter(route_class=GuardedRoute, tags=["Administration"])
_NAME = r"^[A-Za-z0-9][A-Za-z0-9._@-]{0,63}$"
Name = Annotated[str, Field(pattern=_NAME)]
NameInPath = Annotated[str, Path(pattern=_NAME)]
Password = Annotated[str, Field(min_length=12, max_length=200)]
_ADMIN = allow(Role.ADMIN)


class NewUser(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: Name
    role: Role
    team: Name = accounts.FIRST_TEAM
    password: Password | None = None


class UserChange(BaseModel):
    model_config = ConfigDict(extra="forbid")

    role: Role | None = None
    team: Name | None = None
    password: Password | None = None
    disabled: bool | None = None


class PasswordChange(BaseModel):
    current: str = Field(max_length=200, description="Your password, or one of your keys")
    new: Password


class KeyView(BaseModel):
    id: str
    created: datetime
    revoked: bool


class NewKey(BaseModel):
    id: str
    key: str = Field(description="Shown only this once")


class UserView(BaseModel):
    name: str
    role: Role
    team: str
    disabled: bool
    keys: list[KeyView]


class AuditView(BaseModel):
    id: int
    at: datetime
    user: str
    action: str
    assessment: str | None
    detail: str


def _view(db: Session, user: User) -> UserView:
    keys = db.scalars(select(ApiKey).filter_by(user=user.name).order_by(ApiKey.created))
    shown = [KeyView(id=key.id, created=in_utc(key.created), revoked=key.revoked) for key in keys]
    return UserView(
        name=user.name, role=Role(user.role), team=user.team, disabled=user.disabled, keys=shown
    )


def _user(db: Session, name: str) -> User:
    if (user := db.get(User, name)) is None:
        raise not_found("user")
    return user


@router.get("/users", openapi_extra=_ADMIN)
def list_users(store: Stored) -> list[UserView]:
    with store.transaction() as db:
        return [_view(db, user) for user in db.scalars(select(User).order_by(User.name)).all()]


@router.post("/users", status_code=201, openapi_extra=_ADMIN)
def add_user(store: Stored, admin: Asker, new: NewUser) -> UserView:
    hashed = new.password and accounts.hash_password(new.password)
    try:
        with store.transaction() as db:
            db.add(user := User(name=new.name, role=new.role, team=new.team, password_hash=hashed))
            audit_trail.record(
                db, admin.name, "user-added", detail=f"{new.name}, {new.role} in {new.team}"
            )
            db.flush()
            return _view(db, user)
    except IntegrityError:
        raise RefusedError(
            409, "name-taken", "There is a user of this name.", "Choose another name."
        ) from None


@router.patch("/users/{name}", openapi_extra=_ADMIN)
def change_user(store: Stored, admin: Asker, name: NameInPath, change: UserChange) -> UserView:
    """Any change ends the user's sessions."""
    if name == admin.name and (change.disabled or change.role not in (None, Role.ADMIN)):
        raise RefusedError(
            409,
            "own-account",
            "You cannot disable or demote yourself.",
            "Ask another administrator.",
        )
    given = change.model_dump(exclude_none=True, exclude={"password"})
    hashed = change.password and accounts.hash_password(change.password)
    with store.transaction() as db:
        user = _user(db, name)
        for field, value in given.items():
            setattr(user, field, value)
        user.password_hash = hashed or user.password_hash
        accounts.end_sessions(db, name)
        changed = [f"{field} {value}" for field, value in given.items()] + ["password"] * bool(
            hashed
        )
        audit_trail.record(db, admin.name, "user-changed", detail=", ".join([name, *changed]))
        return _view(db, user)


@router.post("/users/{name}/keys", status_code=201, openapi_extra=_ADMIN)
def add_key(store: Stored, admin: Asker, name: NameInPath) -> NewKey:
    with store.transaction() as db:
        key, secret = accounts.add_key(store, db, _user(db, name).name)
        audit_trail.record(db, admin.name, "key-created", detail=f"{name}, {key.id}")
    return NewKey(id=key.id, key=secret)


@router.delete("/keys/{key_id}", status_code=204, openapi_extra=_ADMIN)
def revoke_key(store: Stored, admin: Asker, key_id: NameInPath) -> None:
    """Ends its user's sessions too, since one may have been opened with it."""
    with store.transaction() as db:
        if (key := db.get(ApiKey, key_id)) is None:
            raise not_found("key")
        key.revoked = True
        accounts.end_sessions(db, key.user)
        audit_trail.record(db, admin.name, "key-revoked", detail=f"{key.user}, {key.id}")


@router.post("/me/password", status_code=204, openapi_extra=allow(*EVERYONE))
def change_password(store: Stored, user: Asker, change: PasswordChange) -> None:
    """Ends all your sessions."""
    accounts.prove(store, user.name, change.current, "password change")
    hashed = accounts.hash_password(change.new)
    with store.transaction() as db:
        _user(db, user.name).password_hash = hashed
        accounts.end_sessions(db, user.name)
        audit_trail.record(db, user.name, "password-changed")


@router.get("/audit", openapi_extra=_ADMIN)
def whole_trail(
    store: Stored,
    assessment: Annotated[str | None, Query(pattern=_NAME)] = None,
    offset: Offset = 0,
    limit: Limit = 100,
) -> list[AuditView]:
    """Newest first."""
    return trail(store, assessment, offset, limit)


@router.get("/assessments/{id}/audit", openapi_extra=allow(*EDITORS))
def assessment_trail(
    store: Stored, row: Visible, offset: Offset = 0, limit: Limit = 100
) -> list[AuditView]:
    return trail(store, row.id, offset, limit)


def trail(store: Store, assessment: str | None, offset: int, limit: int) -> list[AuditView]:
    query = (
        select(AuditEntry)
        if assessment is None
        else select(AuditEntry).filter_by(assessment=assessment)
    )
    with store.transaction() as db:
        entries = db.scalars(query.order_by(AuditEntry.id.desc()).offset(offset).limit(limit))
        return [
            AuditView(
                id=e.id,
                at=in_utc(e.at),
                user=e.user,
                action=e.action,
                assessment=e.assessment,
                detail=e.detail,
            )
            for e in entries
        ]
