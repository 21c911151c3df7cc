"""Give targets their altitude tags and names, the most urgent first. No label covers another."""

import itertools

from uatdisplay.ui.scope.marks import OWN_RADIUS, Mark
from uatdisplay.ui.scope.scene import Scene
from uatdisplay.ui.scope.space import Space
from uatdisplay.ui.scope.sprites import Sprite

_GROUND_NAMES_UP_TO_NM = 3


class Labeller:
    def __init__(self) -> None:
        self._sides: dict[tuple[int, bool], int] = {}  # so that labels do not hop about

    def label(self, marks: list[Mark], scene: Scene, with_names: bool) -> None:
        if scene.own_pixel is not None:
            scene.space.take(scene.own_pixel, 2 * OWN_RADIUS - 6, 2 * OWN_RADIUS - 6)
        last_sides, self._sides = self._sides, {}
        tiers: tuple[list[Mark], ...] = [], [], []
        vital, near, rest = tiers
        for mark in marks:
            if mark.contact.alerting or mark.contact.target.key == scene.selected:
                vital.append(mark)
            else:
                (near if mark.look.filled or mark.contact.target.emergency else rest).append(mark)

        # A label keeps off the symbols of less urgent targets too, where it can.
        symbols = Space(scene.camera.size)
        for mark in marks:
            _take_symbol(symbols, mark)
        for tier in tiers:
            for mark in tier:
                _take_symbol(scene.space, mark)
            for mark in tier:
                if mark.look.tag:
                    sprite = scene.sprites.text(mark.look.tag, mark.look.role, 15, True)
                    self._place(scene, mark, sprite, True, last_sides, symbols, tier is not rest)
            for mark in tier:
                if sprite_for_name := _name(scene, mark, tier is vital, with_names):
                    self._place(
                        scene, mark, sprite_for_name, False, last_sides, symbols, tier is vital
                    )

    def _place(
        self,
        scene: Scene,
        mark: Mark,
        sprite: Sprite,
        is_tag: bool,
        last_sides: dict[tuple[int, bool], int],
        symbols: Space,
        insists: bool,
    ) -> None:
        """A tag is above a higher target and below a lower one, and the name is opposite."""
        down = 1j if mark.look.tag_below == is_tag else -1j
        apart = down * (mark.radius + sprite.height / 2)
        aside = mark.radius + sprite.width / 2 + 1
        offsets = [apart, aside + apart / 2, apart / 2 - aside]
        if insists or not is_tag:
            offsets += [aside - apart / 2, -aside - apart / 2]
        key = mark.contact.target.key.number, is_tag
        last = min(last_sides.get(key, 0), len(offsets) - 1)
        sides = [last, *(side for side in range(len(offsets)) if side != last)]
        clear = (side for side in sides if symbols.is_free(mark.pixel + offsets[side], *sprite.ink))
        for side in itertools.chain(clear, sides if insists else []):
            if (middle := scene.find_room(sprite, mark.pixel + offsets[side])) is not None:
                mark.labels += ((sprite, middle),)
                self._sides[key] = side
                return


def _take_symbol(space: Space, mark: Mark) -> None:
    space.take(mark.pixel, 2 * mark.radius - 6, 2 * mark.radius - 6)


def _name(scene: Scene, mark: Mark, vital: bool, with_names: bool) -> Sprite | None:
    look, target = mark.look, mark.contact.target
    if not (look.name or look.badge) or (look.tag and not mark.labels):
        return None
    too_small = target.on_ground and scene.camera.range_nm > _GROUND_NAMES_UP_TO_NM
    if (too_small or not with_names) and not (vital or target.emergency):
        return None
    return scene.sprites.text(look.name, look.name_role, 13, bool(target.emergency), look.badge)
