"""How far a command is over all its passes, and the time left."""

import gzip
import io
from itertools import groupby

import pytest

import gndgraph
from gndgraph.runtime import passes
from gndgraph.runtime.passes import Pass
from gndgraph.runtime.progress import Course, counted, during, end, planning
from helpers import A, B, C, converted, record

FIRST, SECOND, UNPLANNED = Pass("first", 58), Pass("second", 40), Pass("unplanned", 71)
TEXT = (
    record(A, "Mann, Thomas", f"500 !{B}!Mann, Heinrich$4bezf") + record(B, "Mann, Heinrich") + record(C, "Mann, Golo")
)


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


@pytest.fixture
def clock():
    return Clock()


def test_the_time_left_includes_the_passes_to_come_and_counts_down_between_reports(clock):
    with planning(course := Course(clock), SECOND), during(course, FIRST) as report:
        clock.now = 29
        report(2900, 0.5)
        assert course.status() == (FIRST, 2900, 100, pytest.approx(0.29), 71)
        clock.now = 39
        assert course.status().seconds_left == 61
        clock.now = 500
        assert course.status().seconds_left == 42


def test_a_pass_that_is_slower_than_its_weight_says_is_judged_by_its_own_speed(clock):
    with planning(course := Course(clock), SECOND):
        with during(course, FIRST):
            clock.now = 58
        with during(course, SECOND) as report:
            clock.now += 200
            report(1, 0.5)
            assert 200 < course.status().seconds_left < 210


def test_an_unplanned_pass_takes_a_part_of_what_remains(clock):
    with planning(course := Course(clock), SECOND), during(course, FIRST) as report:
        clock.now = 29
        report(2900, 0.5)
        with during(course, UNPLANNED):
            assert course.status()[3:] == pytest.approx((0.29, 142))
            clock.now += 71
        assert course.status() == (FIRST, 2900, 100, pytest.approx(0.29 + 0.71 / 2), 71)


def test_the_share_neither_falls_nor_is_full_however_often_a_pass_is_repeated(clock):
    course, shares = Course(clock), []
    for _ in range(50):
        with during(course, FIRST) as report:
            for share in (0.5, 0.2, None, 1, 1.5):
                report(1, share)
                shares.append(course.status().share)
    assert shares == sorted(shares)
    assert shares[-1] < 1


@pytest.mark.parametrize("share", [None, 1])
def test_no_time_is_promised_while_the_end_of_a_pass_is_unknown(clock, share):
    with during(course := Course(clock), FIRST) as report:
        for clock.now in (10, 20):
            report(clock.now * 100, share)
        assert (course.status().rate, course.status().seconds_left) == (100, None)


def test_there_is_nothing_to_show_before_the_work_or_after_its_end(clock):
    with planning(course := Course(clock), SECOND):
        assert (course.status(), course.is_finishing) == (None, False)
        assert list(counted(course, FIRST, "abc", lambda: 3)) == ["a", "b", "c"]
        assert course.status().step == SECOND
    assert course.status().step == passes.FINISHING
    end(course)
    assert course.status() is None


class Watched(Course):
    def __init__(self):
        super().__init__(clock := Clock())
        self.seen, self.clock = [], clock

    def _advance(self, *report):
        self.clock.now += 2
        super()._advance(*report)
        self.seen.append(self.status())

    @property
    def steps(self):
        return [words for words, _ in groupby(each.step.words for each in self.seen)]


LINKS = "finding linked records, checking linked records"
INDEX = "resolving links, indexing names"
COMMANDS = {
    f"checking records, {LINKS}": lambda source, _: list(gndgraph.validate(source())),
    f"checking records, {LINKS}, writing corrections": lambda source, _: gndgraph.fix(source(), io.BytesIO()),
    f"finding what to exclude, publishing records, {LINKS}": lambda source, folder: gndgraph.publish(
        source(), folder, exclude=[C]
    ),
    f"reading records, {INDEX}, reading linked records, {LINKS}": lambda source, folder: gndgraph.load(
        folder, source()
    ),
    "reading the old records, reading the new records, comparing records": lambda source, _: list(
        gndgraph.diff(source(), source())
    ),
    f"reading records, {INDEX}, matching names": lambda source, _: list(gndgraph.match(["Golo Mann"], source())),
    f"reading records, {INDEX}, grouping names, comparing persons": lambda source, _: list(
        gndgraph.duplicates(source())
    ),
    f"reading records, {INDEX}, building the graph, running the query": lambda source, _: list(
        gndgraph.query("ASK { ?s ?p ?o }", source())
    ),
}


@pytest.mark.parametrize("steps", COMMANDS)
def test_each_command_plans_the_passes_that_it_makes(tmp_path, steps):
    (path := tmp_path / "records.xml").write_bytes(converted(TEXT, to="marcxml"))
    course = Watched()
    COMMANDS[steps](lambda: gndgraph.Sources(path, progress=course), tmp_path / "out")
    assert ", ".join(each for each in course.steps if each != passes.OPENING.words) == steps
    # With no pass unplanned, and none planned in vain, the share is that of the weights.
    weight = sum(step.weight for step in {each.step for each in course.seen})
    assert course.status().share == pytest.approx(min(weight / (weight + passes.FINISHING.weight), 0.99))


def test_each_of_several_files_is_looked_over_in_sight_of_the_bar_but_not_of_a_callers_count(tmp_path, small_batches):
    files = [tmp_path / "one.nt.gz", tmp_path / "other.nt.gz"]
    for path in files:
        path.write_bytes(gzip.compress(converted(TEXT, to="nt")))
    course, counts = Watched(), []
    for progress in (course, lambda records, _share: counts.append(records)):
        gndgraph.convert(gndgraph.Sources(*files, progress=progress), io.BytesIO())
    assert {each.step for each in course.seen} >= {passes.SURVEYING.times(0.5), passes.CONVERTING}
    assert counts == sorted(set(counts))


def test_the_share_is_known_for_a_store_and_for_a_stream_that_has_been_looked_over(tmp_path, small_batches):
    gndgraph.load(tmp_path / "store", io.StringIO(TEXT))
    for source in (tmp_path / "store", io.BytesIO(converted(TEXT, to="nt"))):
        gndgraph.convert(gndgraph.Sources(source, progress=(course := Watched())), io.BytesIO())
        assert next(each.share for each in course.seen if each.step == passes.CONVERTING) > 0.2
