"""The least FS of a section, by a slow search that shares no code with the solver: a dense grid, then polishing.

A family of surfaces turns rows of numbers into slice edges. Each row begins with the x of the surface's two ends, and
comes with the index of a guide: a boundary that an arc is measured against, or that a polyline may not go beneath.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .equilibrium import CLEARANCE, Slope, bishop, height, spencer

COARSE, FINE = 48, 400  # Slices, while searching and for the answer.
FREE = -1  # No guide.
BATCH = 400  # Surfaces solved together: few enough to stay in the processor's cache.


@dataclass(frozen=True)
class Least:
    """`surface` is as in a section file. Where no surface has an FS, both are None."""

    fs: float | None
    surface: dict | None


def brute_force(data):
    """The least FS by "bishop" on circles and by "spencer" on polylines, for the dict of a section file."""
    slope, random = Slope(data), np.random.RandomState(0)
    circles = _search_circles(slope, random)
    return {"bishop": circles.least(), "spencer": _search_polylines(slope, circles, random).least()}


def least_bishop(data):
    return _search_circles(Slope(data), np.random.RandomState(0)).least()


class _Family:
    def __init__(self, slope):
        self.slope = slope
        self.guides = [top + np.array([[0], [CLEARANCE]]) for top in slope.tops]

    def fs(self, rows, guides, slices=COARSE):
        parts = [slice(start, start + BATCH) for start in range(0, len(rows), BATCH)]
        with np.errstate(all="ignore"):
            return np.concatenate([self.solve(rows[part], guides[part], slices) for part in parts] or [[]])

    def ends(self, rows):
        left = np.clip(rows[:, :1], self.slope.left, self.slope.right - 0.1)
        return left, np.clip(rows[:, 1:2], left + 0.1, self.slope.right)

    def edges(self, left, right, slices):
        """Closer towards the ends, where a surface is steep."""
        spaced = left + (right - left) * (1 - np.cos(np.linspace(0, np.pi, slices + 1))) / 2
        corners = self.slope.vertices if slices == FINE else self.slope.corners
        return np.sort(np.hstack([spaced, np.clip(corners, left, right)]))

    def guide_heights(self, guides, x):
        z = np.full(x.shape, -1e9)
        for guide in np.unique(guides[guides != FREE]):
            z[guides == guide] = height(self.guides[guide], x[guides == guide])
        return z

    def floor(self, guides, x):
        z = self.guide_heights(guides, x)
        return z if self.slope.rock is None else np.maximum(z, height(self.slope.rock, x) + CLEARANCE)

    def laid(self, shape, x, guides):
        """The edges of `shape(x)`, raised to the floor, with one more where it first and last meets that."""
        gap = shape(x) - self.floor(guides, x)
        crosses = (gap[:, 1:] > 0) != (gap[:, :-1] > 0)
        at = np.column_stack([crosses.argmax(1), crosses.shape[1] - 1 - crosses[:, ::-1].argmax(1)])
        row = np.arange(len(x))[:, None]
        share = np.where(crosses[row, at], gap[row, at] / (gap[row, at] - gap[row, at + 1]), 0)
        x = np.sort(np.hstack([x, x[row, at] + share * (x[row, at + 1] - x[row, at])]))
        return x, np.maximum(shape(x), self.floor(guides, x))


class _Circles(_Family):
    """Left, right, and the arc's angle: as a share of that which touches the guide, or else of the greatest."""

    def __init__(self, slope):
        super().__init__(slope)
        self.guides.append(slope.ground - np.array([[0], [slope.min_depth * 1.002]]))

    def circle(self, rows, guides):
        left, right = self.ends(rows)
        z_left, z_right = self.slope.level(left), self.slope.level(right)
        tilt = np.arctan2(z_right - z_left, right - left)
        greatest = np.pi / 2 - np.abs(tilt)  # The higher end is then level with the centre.
        # Half an arc's angle is the turn, at any point on it, between the chords to its two ends.
        x = left + (right - left) * np.linspace(0.02, 0.98, 40)
        z = self.guide_heights(guides, x)
        touching = (np.arctan2(z_right - z, right - x) - np.arctan2(z - z_left, x - left)).min(1, keepdims=True)
        angle = np.clip(rows[:, 2:] * np.where(guides[:, None] == FREE, greatest, touching), 0.005, 0.999 * greatest)
        radius = (right - left) / np.cos(tilt) / 2 / np.sin(angle)
        rise = radius * np.cos(angle)
        return (left + right) / 2 - rise * np.sin(tilt), (z_left + z_right) / 2 + rise * np.cos(tilt), radius

    def arc(self, rows, guides):
        centre_x, centre_z, radius = self.circle(rows, guides)
        return centre_z, lambda x: centre_z - np.sqrt(np.maximum(radius**2 - (x - centre_x) ** 2, 0))

    def solve(self, rows, guides, slices):
        centre_z, arc = self.arc(rows, guides)
        left, right = self.ends(rows)
        x, z = self.laid(arc, self.edges(left, right, slices), np.full(len(rows), FREE))
        # A circle that only touches the ground at a toe would be read back as a longer slide.
        beyond = np.hstack([left - 0.005, right + 0.005])
        emerges = (arc(beyond) > self.slope.level(beyond)).all(1)
        return np.where(emerges & (z.max(1) <= centre_z[:, 0]), bishop(self.slope, x, z, centre_z[:, 0]), np.inf)

    def spread(self, rows, guides):
        span = rows[:, 1] - rows[:, 0]
        return np.column_stack([0.06 * span, 0.06 * span, np.where(guides == FREE, 0.08, 0.02)])

    def surface(self, rows, guides):
        return {"circle": dict(zip(("x", "z", "radius"), (value.item() for value in self.circle(rows, guides))))}


class _Polylines(_Family):
    """Left, right, each inner vertex's share of the way across, and then each one's depth below the chord."""

    def bounded_ends(self, rows, guides):
        """A surface on a guide ends no further off than the guide's outcrop."""
        left, right = self.ends(rows)
        for guide in np.unique(guides[guides != FREE]):
            stops = np.concatenate([[-np.inf], self.slope.outcrops(self.guides[guide]), [np.inf]])
            on = guides == guide
            after = np.searchsorted(stops, (left[on] + right[on]) / 2)
            left[on], right[on] = np.maximum(left[on], stops[after - 1]), np.minimum(right[on], stops[after])
        return left, right

    def vertices(self, rows, left, right):
        return np.split(rows[:, 2:], 2, axis=1)

    def shape(self, rows, guides):
        """The x of the vertices, and z as a function of x. Pieces sorted by gradient make a concave line."""
        left, right = self.bounded_ends(rows, guides)
        shares, depths = self.vertices(rows, left, right)
        z_left, z_right = self.slope.level(left), self.slope.level(right)
        run = np.maximum(np.abs(np.diff(shares, prepend=0, append=1)), 1e-5)
        run *= (right - left) / run.sum(1, keepdims=True)
        gradient = (z_right - z_left) / (right - left) - np.diff(depths, prepend=0, append=0) / run
        order = np.argsort(gradient)
        run, gradient = np.take_along_axis(run, order, 1), np.take_along_axis(gradient, order, 1)
        x, z = left + np.cumsum(run, 1), z_left + np.cumsum(run * gradient, 1)

        def line(at):
            pieces = (z[:, [i]] + gradient[:, [i]] * (at - x[:, [i]]) for i in range(x.shape[1]))
            return np.maximum.reduce(list(pieces))

        return left, right, x[:, :-1], line

    def points(self, rows, guides, slices):
        left, right, inner, line = self.shape(rows, guides)
        return self.laid(line, np.sort(np.hstack([self.edges(left, right, slices), inner])), guides)

    def solve(self, rows, guides, slices):
        return spencer(self.slope, *self.points(rows, guides, slices))

    def through(self, left, right, x, z):
        """The rows of the polylines with these inner vertices."""
        shares = (x - left) / (right - left)
        chord = self.slope.level(left) * (1 - shares) + self.slope.level(right) * shares
        return np.hstack([left, right, shares, chord - z])

    def spread(self, rows, guides):
        span = rows[:, 1:2] - rows[:, :1]
        shares, depths = np.split(rows[:, 2:], 2, axis=1)
        run = np.abs(np.diff(shares, prepend=0, append=1))
        room = np.minimum(run[:, 1:], run[:, :-1]) + 1e-4
        return np.hstack([0.02 * span, 0.02 * span, 0.15 * room, 0.1 * np.minimum(room * span, np.abs(depths)) + 1e-4])

    def surface(self, rows, guides):
        x, z = (values[0] for values in self.points(rows, guides, FINE))
        apart = np.diff(x, prepend=-np.inf) > 1e-6
        x, z = x[apart], z[apart]
        bends = np.concatenate([[True], np.abs(np.diff(np.diff(z) / np.diff(x))) > 1e-6, [True]])
        return {"polyline": np.column_stack([x, z])[bends].tolist()}


class _Blocks(_Polylines):
    """A V that its guide cuts off: left, right, and the angles of the head's and the toe's leg to the chord."""

    def vertices(self, rows, left, right):
        rise = self.slope.level(right) - self.slope.level(left)
        tilt = np.arctan2(np.abs(rise), right - left)
        head = np.tan(np.clip(tilt + rows[:, 2:3], tilt + 0.01, 1.55)) - np.tan(tilt)
        toe = np.tan(np.clip(rows[:, 3:], 0.01, 1.4) - tilt) + np.tan(tilt)
        from_head = toe / (head + toe)
        return np.where(rise > 0, 1 - from_head, from_head), head * from_head * (right - left)

    def spread(self, rows, guides):
        span = rows[:, 1:2] - rows[:, :1]
        return np.hstack([0.06 * span, 0.06 * span, np.full((len(rows), 2), 0.1)])


@dataclass
class _Trials:
    family: _Family
    rows: np.ndarray
    guides: np.ndarray
    fs: np.ndarray

    @classmethod
    def of(cls, family, rows, guides, slices=COARSE):
        return cls(family, rows, guides, family.fs(rows, guides, slices))

    def __getitem__(self, index):
        return _Trials(self.family, self.rows[index], self.guides[index], self.fs[index])

    def __add__(self, other):
        pairs = (self.rows, other.rows), (self.guides, other.guides), (self.fs, other.fs)
        return _Trials(self.family, *map(np.concatenate, pairs))

    def best(self, count, alike=0.7):
        """The lowest few, passing over any with the guide of a lower one and over `alike` of its span."""
        fs, chosen = self.fs.copy(), []
        left, right = self.rows[:, 0], self.rows[:, 1]
        while len(chosen) < count and np.isfinite(fs).any():
            i = fs.argmin()
            chosen.append(i)
            shared = np.minimum(right, right[i]) - np.maximum(left, left[i])
            whole = np.maximum(right, right[i]) - np.minimum(left, left[i])
            fs[(self.guides == self.guides[i]) & (shared > alike * whole)] = np.inf
            fs[i] = np.inf
        return self[np.array(chosen, int)]

    def starts(self, count):
        """The best few, and each guide's own best unless it is far higher."""
        trials = self.best(count)
        for guide in np.setdiff1d(self.guides, trials.guides):
            trials += self[(self.guides == guide) & (self.fs < 1.5 * self.fs.min())].best(1)
        return trials

    def polished(self, random, rounds, size):
        """Improve each trial with a cloud of `size` rows, which in each round moves and narrows to its lowest quarter.

        The best rows at five stages are given, on fine slices, since the last may owe its root to the coarse ones.
        """
        if not len(self.rows):
            return self
        count, numbers = self.rows.shape
        scale, mean = self.family.spread(self.rows, self.guides), self.rows.copy()
        covariance = np.tile(np.eye(numbers), (count, 1, 1))
        weights = np.log(size // 4 + 0.5) - np.log(np.arange(1, size // 4 + 1))
        weights /= weights.sum()
        learning = min(0.5, size / 4 / numbers**1.5)
        each, guides = np.arange(count), np.repeat(self.guides, size)
        rows, fs, kept = self.rows.copy(), self.fs.copy(), [self.rows]
        for remaining in reversed(range(rounds)):
            factor = np.linalg.cholesky(covariance + 1e-12 * np.eye(numbers))
            steps = random.standard_normal((count, size, numbers)) @ factor.transpose(0, 2, 1)
            cloud = mean[:, None] + steps * scale[:, None]
            found = self.family.fs(cloud.reshape(-1, numbers), guides).reshape(count, size)
            order = np.argsort(found)[:, : size // 4]
            lowest = found[each[:, None], order]
            better = lowest[:, 0] < fs
            rows[better], fs[better] = cloud[each, order[:, 0]][better], lowest[better, 0]
            steps = np.where(np.isfinite(lowest)[..., None], steps[each[:, None], order], 0)
            mean = np.where(np.isfinite(lowest[:, :1]), mean + weights @ steps * scale, rows)
            covariance += learning * ((steps.transpose(0, 2, 1) * weights) @ steps - covariance)
            if remaining % (rounds // 4) == 0:
                kept.append(rows.copy())
        return _Trials.of(self.family, np.vstack(kept), np.tile(self.guides, len(kept)), FINE)

    def least(self):
        best = self.best(1)
        if not len(best.rows):
            return Least(None, None)
        with np.errstate(all="ignore"):
            return Least(float(best.fs[0]), self.family.surface(best.rows, best.guides))


def _spans(slope, growth, overlaps):
    """Pairs of ends: of every length from the whole line down, all along it and from each corner and outcrop."""
    whole = slope.right - slope.left
    marks = np.unique(np.concatenate([slope.corners, *map(slope.outcrops, slope.tops)]))
    spans, length = [], whole
    while length > max(whole / 100, 1.5 * slope.min_depth) or not spans:
        along = np.linspace(slope.left, slope.right - length, 1 + int(overlaps * (whole / length - 1) + 0.9))
        # Just inside a mark, so that a slide comes out on the face and not under its toe.
        left = np.concatenate([along, marks + 0.01, marks - 0.01 - length])
        spans.append(np.column_stack([left, left + length]))
        length /= growth
    spans = np.vstack(spans)
    return spans[(spans[:, 0] >= slope.left) & (spans[:, 1] <= slope.right + 1e-9)]


def _grid(family, spans, shapes):
    """Every span with each of `shapes`: a guide, and the rest of a row. A guide has to be buried there."""
    middle, rows, guides = spans.mean(1), [], []
    for guide, *rest in shapes:
        some = spans if guide == FREE else spans[height(family.guides[guide], middle) < family.slope.level(middle)]
        rows.append(np.hstack([some, np.tile(rest, (len(some), 1))]))
        guides.append(np.full(len(some), guide))
    return _Trials.of(family, np.vstack(rows), np.concatenate(guides))


def _search_circles(slope, random):
    circles = _Circles(slope)
    shapes = [(FREE, share) for share in (0.15, 0.3, 0.45, 0.6, 0.8, 0.99)]
    shapes += [(guide, 1) for guide in range(len(circles.guides))]
    trials = _grid(circles, _spans(slope, 1.25, 5), shapes).starts(20).polished(random, 20, 32)
    return trials + trials.best(4, alike=0.9).polished(random, 40, 48)


def _search_polylines(slope, circles, random):
    blocks, polylines = _Blocks(slope), _Polylines(slope)
    legs = (0.2, 0.25), (0.35, 0.8), (0.75, 0.75)
    shapes = [(guide, *angles) for guide in range(FREE, len(slope.tops)) for angles in legs]
    wedges = _grid(blocks, _spans(slope, 1.4, 4), shapes).starts(12).polished(random, 24, 32)
    trials = _from_blocks(polylines, wedges.best(5)) + _from_circles(polylines, circles.best(4))
    trials += trials.polished(random, 40, 48)
    trials += trials.best(3, alike=0.9).polished(random, 80, 64)
    trials = _halved(trials.best(1))
    return trials + trials.polished(random, 80, 120)


def _from_circles(polylines, circles):
    left, right = circles.family.ends(circles.rows)
    x = left + (right - left) * np.array([0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95])
    z = circles.family.arc(circles.rows, circles.guides)[1](x)
    # The vertices go a little outside the arc, so that the chords between them are as deep as it is.
    rows = polylines.through(left, right, x, z)
    rows[:, 2 + x.shape[1] :] *= 1.04
    guides = np.where(circles.guides < len(polylines.guides), circles.guides, FREE)
    return _Trials.of(polylines, rows, guides, FINE)


def _from_blocks(polylines, blocks):
    """The same surfaces, with vertices along the part of each leg that lies above the floor."""
    left, right, apex, line = blocks.family.shape(blocks.rows, blocks.guides)
    inner = []
    for end in (left, right):
        leg = end + (apex - end) * np.linspace(0, 1, 200)
        above = (line(leg) > polylines.floor(blocks.guides, leg)).mean(1, keepdims=True)
        inner.append(end + (apex - end) * np.clip(above, 0.02, 0.8) * np.array([1 / 3, 2 / 3, 1]))
    x = np.sort(np.hstack([*inner, apex]))
    return _Trials.of(polylines, polylines.through(left, right, x, line(x)), blocks.guides, FINE)


def _halved(trials):
    """The same surfaces, with one more vertex in the middle of each piece."""
    left, right, inner, line = trials.family.shape(trials.rows, trials.guides)
    x = np.sort(np.hstack([inner, (np.hstack([left, inner]) + np.hstack([inner, right])) / 2]))
    return _Trials.of(trials.family, trials.family.through(left, right, x, line(x)), trials.guides, FINE)
