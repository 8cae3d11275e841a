import gc
import weakref

from hsc_desktop.common.collector import Collector


class Ring:
    def __init__(self):
        self.itself = self


def work(collector):
    """Makes enough new objects for a collection to be due."""
    made = [[] for _ in range(2 * gc.get_threshold()[0])]
    collector.collect()
    return made


def old_garbage(collector):
    gc.collect()
    ring = Ring()
    work(collector)
    return weakref.ref(ring)


def test_new_garbage_goes_at_once():
    garbage = weakref.ref(Ring())
    work(Collector())
    assert garbage() is None


def test_old_garbage_waits_for_a_quiet_moment():
    collector = Collector()
    garbage = old_garbage(collector)
    for _ in range(200):
        work(collector)
    assert garbage() is not None
    for _ in range(30):
        collector.collect()
    assert garbage() is None


def test_old_garbage_goes_even_if_it_is_never_quiet():
    collector = Collector()
    garbage = old_garbage(collector)
    for _ in range(1100):
        work(collector)
    assert garbage() is None
