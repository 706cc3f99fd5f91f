"""The headers that people use for each role."""

from __future__ import annotations

import re
from collections.abc import Mapping

_PERSON = (
    "(?:user|member|customer|account|affiliate|participant|respondent|subject|node|case|person"
    "|player|client|distributor|partner|agent|associate|subscriber)"
)
_ID = "(?:id|uid|uuid|no|num|number|key|fk|pk)"
_LABEL = "(?:email|emailaddress|address|addr|wallet|walletaddress|name|fullname|handle|login|phone)"
_CODE = "(?:referral|referal|refer|ref|invite|invitation|promo|coupon)?code"
_REFERRER = (
    "(?P<stem>referrer|referer|refferer|referredby|referedby|refferedby|refby|referring|inviter"
    "|invitor|invitedby|sponsor|sponsoredby|recruiter|recruitedby|parent|upline|introducer"
    "|introducedby|enroller|enrolledby|infector|infectedby|advocate)"
)
_RECRUIT = f"(?:referee|invitee|recruit|child|infectee|friend|new{_PERSON})"
_REFERRED = "(?:referred|refered|invited|recruited|sponsored|downline)"
_STAKE = (
    "(?:stake|staked|spend|spent|spending|amount|deposit|deposited|point|balance|volume|revenue"
    "|sale|purchase|investment|invested|contribution|turnover|pv|ltv|(?:order|lifetime)value)s?"
)
_REWARD = "(?:reward|commission|comission|bonus|payout|payment|pay|share|rate|percent|percentage)s?"
_MEASURE = "(?:rate|percent|percentage|pct|amount|value|total|usd|eur|gbp|inr)"
_RECRUITS = (
    "(?:children|child|recruit|referral|referee|offspring|secondarycase|direct(?:referral)?)"
)
_TIER = "(?:tier|level|lvl|generation|depth|hop)s?"

# For each role, from the likeliest header to the least likely.
_HEADERS = {
    "referrer": (
        f"(?:id)?{_REFERRER}s?{_PERSON}?{_ID}?",
        f"{_REFERRER}s?{_PERSON}?(?:{_LABEL}|{_CODE})",
    ),
    "recruit": (
        f"referees|invitees|(?:id)?{_RECRUIT}{_PERSON}?{_ID}?|{_REFERRED}(?:{_PERSON}|{_PERSON}?{_ID})",
        f"(?:{_RECRUIT}|{_REFERRED}){_PERSON}?{_LABEL}",
    ),
    "member": (
        f"u?u?id|pk|members|id{_PERSON}|{_PERSON}(?:s?{_ID})?",
        f"{_PERSON}?(?:{_LABEL}|code)",
        "referred|referral",
    ),
    "stake": ("stakes?", f"(?:total|lifetime|personal|order|net)?(?:{_STAKE}){{1,2}}{_MEASURE}?"),
    "children": (
        "children|offspring|recruits|(?:direct)?referrals|secondarycases|directs"
        f"|(?:n|no|num|number|total)?(?:of)?{_RECRUITS}s?(?:count|made)"
        f"|(?:(?:n|no|num|number|total)(?:of)?|of){_RECRUITS}s?",
    ),
    "count": (
        "counts?|frequency|freq|n|number|probability|prob|chance|share|proportion|percent|percentage"
        f"|people|(?:(?:n|no|num|number)?(?:of)?){_PERSON}s|{_PERSON}s?count",
    ),
    "tier": (f"(?:referral|commission|upline)?{_TIER}{_ID}?",),
    "level": ("(?:level|lvl)s?",),
    "hops": ("hops?|hopcount|distance",),
    "reward": (f"(?:referral|level)?{_REWARD}{_MEASURE}?|amount|pct",),
}
_PATTERNS = {role: tuple(map(re.compile, ranks)) for role, ranks in _HEADERS.items()}
_OWN_CODE = re.compile(f"(?:my|own)?{_CODE}")
_PERSON_ID = re.compile(f"{_PERSON}{_ID}|member")
# These mean something only as a pair: a `source` alone is where a visitor came from.
_ENDS = (("from", "to"), ("source", "target"), ("src", "dst"))
_END = re.compile(f"(from|to|source|target|src|dst){_PERSON}?(?:{_ID}|{_LABEL})?")


def squashed(header: str) -> str:
    """`Referred By`, `referred_by` and `referredBy (id)` are all `referredby`."""
    text = header[:200].lower()
    if text.strip() == "%":
        return "percent"
    return re.sub(r"[(\[].*?[)\]]|[^a-z0-9]", "", text) or re.sub("[^a-z0-9]", "", text)


def is_exact(role: str, name: str) -> bool:
    """Whether this is the role's own header, which outranks all others when every role has it."""
    own = "referee" if role == "member" else role
    return name in (own, own.removesuffix("s"), own.removesuffix("s") + "s")


def columns_for(role: str, names: Mapping[int, str]) -> list[int]:
    """The columns that are likeliest to have the role. More than one is a doubt."""
    if role == "member":
        return _members(names) or _end(names, 1)
    ranks = _ranked(role, names)
    if role != "referrer":
        return ranks[0] if ranks else []
    every = [place for rank in ranks for place in rank]
    # `sponsor_id` and `sponsor_name` are one person. `sponsor_id` and `parent_name` may be two.
    if len({_stem(names[place]) for place in every}) > 1:
        return sorted(every)
    return ranks[0] if ranks else _end(names, 0)


def other_names(member: int, names: Mapping[int, str]) -> list[int]:
    """The columns that name the member another way. The referrers may refer to one of them."""
    for family in ("recruit", "member"):
        places = [place for rank in _ranked(family, names) for place in rank]
        if member in places:
            if family == "member":
                places += [place for place, name in names.items() if _OWN_CODE.fullmatch(name)]
            return sorted(set(places) - {member})
    return []


def _members(names: Mapping[int, str]) -> list[int]:
    if recruits := _ranked("recruit", names):
        # Beside `referee_id`, an `id` numbers the rows, but a `user_id` may be either person.
        return recruits[0] + [place for place, name in names.items() if _PERSON_ID.fullmatch(name)]
    for rank, pattern in enumerate(_PATTERNS["member"]):
        if places := [place for place, name in names.items() if pattern.fullmatch(name)]:
            # Between a name and an email the referrers themselves decide, by `other_names`.
            return [min(places, key=lambda place: "name" in names[place])] if rank else places
    return []


def _ranked(role: str, names: Mapping[int, str]) -> list[list[int]]:
    ranks = ([at for at, name in names.items() if p.fullmatch(name)] for p in _PATTERNS[role])
    return [rank for rank in ranks if rank]


def _stem(name: str) -> str:
    matches = (pattern.fullmatch(name) for pattern in _PATTERNS["referrer"])
    return next(match["stem"] for match in matches if match)


def _end(names: Mapping[int, str], end: int) -> list[int]:
    words = {place: match[1] for place, name in names.items() if (match := _END.fullmatch(name))}
    pairs = [pair for pair in _ENDS if set(pair) <= set(words.values())]
    return [place for place, word in words.items() if any(word == pair[end] for pair in pairs)]
