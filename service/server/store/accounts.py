"""Users, their API keys and their browser sessions. No secret is stored as it is."""

import secrets
from contextlib import suppress
from datetime import timedelta
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import delete, func, select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from service.errors import RefusedError
from service.server.store import Store, audit_trail
from service.server.store.schema import ApiKey, BrowserSession, Role, SignInAttempt, User, now

FIRST_ADMIN, FIRST_TEAM = "admin", "default"
SESSION_LENGTH = timedelta(hours=10)
SIGN_IN_WINDOW = timedelta(minutes=15)
_FAILURES_BY_NAME, _FAILURES_BY_ADDRESS = 5, 50
_FROM_SETTING = "setting-"
_hasher = PasswordHasher()


def hash_password(password: str) -> str:
    return _hasher.hash(password)


@cache
def _decoy() -> str:
    """Checked for an unknown name, so that it takes as long as a known one."""
    return hash_password(secrets.token_hex())


def add_key(store: Store, db: Session, user: str) -> tuple[ApiKey, str]:
    secret = f"csr_{secrets.token_urlsafe(32)}"
    key = ApiKey(id=secrets.token_hex(6), user=user, digest=store.digest(secret))
    db.add(key)
    return key, secret


def ensure_admin(store: Store) -> str | None:
    """Returns a new key if one had to be made. A changed setting replaces its earlier key."""
    given = store.settings.admin_key
    with suppress(IntegrityError), store.transaction() as db:
        first_start = db.get(User, FIRST_ADMIN) is None
        if first_start:
            db.add(User(name=FIRST_ADMIN, role=Role.ADMIN, team=FIRST_TEAM))
            db.flush()
        digest = given and store.digest(given.get_secret_value())
        if digest and db.scalar(select(ApiKey).filter_by(digest=digest)) is None:
            for old in db.scalars(select(ApiKey).where(ApiKey.id.startswith(_FROM_SETTING))):
                old.revoked = True
            db.add(ApiKey(id=_FROM_SETTING + secrets.token_hex(3), user=FIRST_ADMIN, digest=digest))
            admin = db.get_one(User, FIRST_ADMIN)
            admin.disabled, admin.role = False, Role.ADMIN
            audit_trail.record(db, audit_trail.SERVICE, "key-created", detail=FIRST_ADMIN)
        made = add_key(store, db, FIRST_ADMIN)[1] if first_start and not digest else None
        db.flush()
        return made
    return None


def user_with_key(store: Store, db: Session, secret: str) -> User | None:
    query = select(User).join(ApiKey).where(ApiKey.digest == store.digest(secret))
    return db.scalar(query.where(~ApiKey.revoked, ~User.disabled))


def user_in_session(store: Store, db: Session, token: str) -> tuple[User, str] | None:
    """The user, and the session's CSRF token."""
    query = select(User, BrowserSession.csrf).join(BrowserSession)
    query = query.where(
        BrowserSession.digest == store.digest(token), BrowserSession.expires > now()
    )
    found = db.execute(query.where(~User.disabled)).first()
    return (found[0], found[1]) if found else None


def end_sessions(db: Session, user: str) -> None:
    db.execute(delete(BrowserSession).filter_by(user=user))


def sign_in(store: Store, name: str, secret: str, address: str) -> str:
    """Returns the new session's token."""
    prove(store, name, secret, address)
    token, csrf = secrets.token_urlsafe(32), secrets.token_urlsafe(24)
    with store.transaction() as db:
        db.add(
            BrowserSession(
                digest=store.digest(token), user=name, csrf=csrf, expires=now() + SESSION_LENGTH
            )
        )
        audit_trail.record(db, name, "signed-in")
    return token


def prove(store: Store, name: str, secret: str, address: str) -> None:
    """Raises unless the secret is the user's password or one of the user's keys."""
    attempt = _count_attempt(store, name, address)
    with store.transaction() as db:
        user = db.get(User, name) if name.isprintable() else None
        holder = user_with_key(store, db, secret)
    fits = _password_fits(user, secret) or (holder is not None and holder.name == name)
    with store.transaction() as db:
        if user and fits and not user.disabled:
            db.execute(delete(SignInAttempt).filter_by(name=attempt.name))
            return
        audit_trail.record(db, user.name if user else "(unknown)", "sign-in-failed")
    raise RefusedError(
        403,
        "sign-in-failed",
        "The name or the password is wrong.",
        "Try again, or ask an administrator.",
    )


def _password_fits(user: User | None, password: str) -> bool:
    hashed = user.password_hash if user else None
    with suppress(VerificationError):
        return _hasher.verify(hashed or _decoy(), password.encode("utf-8", "replace"))
    return False


def _count_attempt(store: Store, name: str, address: str) -> SignInAttempt:
    """Counted before the password is checked, so that guesses made at once are limited too."""
    attempt = SignInAttempt(name=store.digest(name), address=address)
    with store.transaction() as db:
        db.add(attempt)
    recent = (
        select(func.count())
        .select_from(SignInAttempt)
        .where(SignInAttempt.at > now() - SIGN_IN_WINDOW)
    )
    with store.transaction() as db:
        by_name = db.scalar(recent.filter_by(name=attempt.name)) or 0
        by_address = db.scalar(recent.filter_by(address=address)) or 0
    if by_name > _FAILURES_BY_NAME or by_address > _FAILURES_BY_ADDRESS:
        minutes = SIGN_IN_WINDOW.seconds // 60
        raise RefusedError(
            429,
            "too-many-attempts",
            "There have been too many attempts to sign in.",
            f"Wait {minutes} minutes.",
            retry_after=SIGN_IN_WINDOW.seconds,
        )
    return attempt
