"""A report's text and graphics travel apart, and either may come first or not at all."""

from dataclasses import dataclass, replace

from decoder.fisb.products import Graphic, ReportId, Shape, Stamp, Text


@dataclass(frozen=True, slots=True)
class Bulletin:
    """All that has come of one NOTAM or advisory."""

    report: ReportId
    stamp: Stamp
    text: str | None = None
    graphics: tuple[Graphic, ...] = ()

    @property
    def shapes(self) -> tuple[Shape, ...]:
        return tuple(shape for graphic in self.graphics for shape in graphic.shapes)


def match(bulletin: Bulletin | None, record: Text | Graphic) -> Bulletin:
    """The bulletin with this record in it; the very same object if that changes nothing.

    A part that is revised takes with it whatever belonged to the old issue, so that new words
    never explain an old shape.
    """
    bulletin = bulletin or Bulletin(record.report, record.stamp)
    if isinstance(record, Text):
        if (bulletin.text or "").startswith(record.text):  # a repeat, if one that lost its end
            return bulletin
        graphics = bulletin.graphics
        if not record.text.startswith(bulletin.text or ""):
            graphics = tuple(g for g in graphics if g.stamp == record.stamp != bulletin.stamp)
        return Bulletin(record.report, record.stamp, record.text, graphics)
    if record in bulletin.graphics:
        return bulletin
    kept = (g for g in bulletin.graphics if g.part != record.part and g.stamp == record.stamp)
    graphics = tuple(sorted((*kept, record), key=lambda graphic: graphic.part))
    reissued = any(graphic.stamp != record.stamp for graphic in bulletin.graphics)
    if bulletin.text is None or (reissued and record.stamp != bulletin.stamp):
        return Bulletin(record.report, record.stamp, None, graphics)
    return replace(bulletin, graphics=graphics)
