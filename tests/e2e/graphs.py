"""Writes the graphs that the server's tests load."""

import random

HEADERS = {
    "person": "id|birthday",
    "tag": "id|name",
    "place": "id|name",
    "person_knows_person": "Person.id|Person.id",
    "person_hasInterest_tag": "Person.id|Tag.id",
    "comment_hasCreator_person": "Comment.id|Person.id",
    "comment_replyOf_comment": "Comment.id|Comment.id",
    "forum_hasMember_person": "Forum.id|Person.id",
    "forum_hasTag_tag": "Forum.id|Tag.id",
    "place_isPartOf_place": "Place.id|Place.id",
    "person_isLocatedIn_place": "Person.id|Place.id",
    "organisation_isLocatedIn_place": "Organisation.id|Place.id",
    "person_studyAt_organisation": "Person.id|Organisation.id",
    "person_workAt_organisation": "Person.id|Organisation.id",
}

# Friends: 1 - 2 - 3 - 4, and 5 alone. Only 1 and 2 have replied to each other, once each.
VILLAGE = {
    "person": [(1, "1980-01-01"), (2, "1985-01-01"), (3, "1990-01-01"), (4, "1995-01-01"),
               (5, "2000-01-01")],
    "tag": [(10, "Chess"), (11, "Opera")],
    "place": [(20, "Norway"), (21, "Bergen")],
    "person_knows_person": [(1, 2), (2, 3), (3, 4)],
    "person_hasInterest_tag": [(1, 10), (2, 10), (3, 10), (1, 11), (3, 11)],
    "comment_hasCreator_person": [(30, 1), (31, 2), (32, 1)],
    "comment_replyOf_comment": [(31, 30), (32, 31)],
    "forum_hasMember_person": [(40, 1), (40, 2), (40, 3)],
    "forum_hasTag_tag": [(40, 10)],
    "place_isPartOf_place": [(21, 20)],
    "person_isLocatedIn_place": [(person, 21) for person in range(1, 6)],
    "organisation_isLocatedIn_place": [(50, 21)],
    "person_studyAt_organisation": [(1, 50)],
    "person_workAt_organisation": [(2, 50)],
}

# Two rings that share account c, and a self-transfer. Row i is on line i + 2 of the file.
RINGS = [("a", "b", "100.50", 1), ("b", "c", "90", 2), ("c", "a", "80", 30),
         ("c", "d", "5", 4), ("d", "e", "500", 3), ("e", "f", "5", 6), ("f", "c", "5", 5),
         ("f", "f", "1", 7)]

LONG_RING_PERSONS = 100_000


def write_network(folder, **tables):
    """The village, with `tables` in place of its own."""
    folder.mkdir(exist_ok=True)
    for name, rows in (VILLAGE | tables).items():
        lines = [HEADERS[name], *(f"{first}|{second}" for first, second in rows)]
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")
    return folder


def write_village(folder):
    return write_network(folder)


def write_long_ring(folder):
    """Everyone has two friends and the same closeness, so ranking them takes very long."""
    people = range(LONG_RING_PERSONS)
    return write_network(folder, person=[(person, "1990-01-01") for person in people],
                         person_knows_person=[(p, (p + 1) % len(people)) for p in people],
                         forum_hasMember_person=[(40, person) for person in people])


def write_ledger(path, rows):
    path.write_text("from,to,amount,time\n" + "".join("%s,%s,%s,%s\n" % row for row in rows))
    return path


def complete_ledger(accounts):
    return [(a, b, 5, a + b) for a in range(accounts) for b in range(accounts) if a != b]


def random_ledger(accounts, transfers, seed=1):
    below = random.Random(seed).randrange
    return [(below(accounts), below(accounts), 1 + below(1000), time) for time in range(transfers)]
