"""One burst that reaches several receivers."""

from collections import OrderedDict
from collections.abc import Iterator
from dataclasses import replace

from uatdisplay.events import Event, Heard

_SAME_BURST_S = 0.7  # a parked aircraft may send the very same bytes a second later


def with_repeats_marked(events: Iterator[Event]) -> Iterator[Event]:
    recent: OrderedDict[bytes, tuple[float, set[int]]] = OrderedDict()  # when, and by whom
    for event in events:
        if not isinstance(event, Heard):
            yield event
            continue
        while recent and event.time_s - next(iter(recent.values()))[0] > _SAME_BURST_S:
            recent.popitem(last=False)
        first = recent.get(payload := event.frame.payload)
        if first and event.receiver not in first[1]:
            first[1].add(event.receiver)
            yield replace(event, repeat=True)
        else:
            recent[payload] = event.time_s, {event.receiver}
            recent.move_to_end(payload)
            yield event
