package planmap

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// This file is a force-directed layout, after Fruchterman and Reingold (1991). Unlike
// gonum's, it knows the sizes of what it places and keeps unconnected pieces in view.

// The drawing's size in pixels, without its legend.
const (
	width  = 1040.0
	height = 640.0
)

// disc is something round, with the room that it needs.
type disc struct {
	r2.Vec
	radius float64
	margin float64 // that no other disc's margin may enter
}

// spring pulls two discs together.
type spring struct {
	a, b     int
	strength float64
}

// sunflower returns the i-th of so many points that fill the unit disc evenly, from its centre out.
func sunflower(i, count int) r2.Vec {
	const goldenAngle = 2.399963229728653
	sin, cos := math.Sincos(goldenAngle * float64(i))
	return r2.Scale(math.Sqrt((float64(i)+0.5)/float64(count)), r2.Vec{X: cos, Y: sin})
}

// relax moves discs, which start within about 1 of the origin, to where the springs balance their
// repulsion. Their masses sum to 1. Without springs they would fill an ellipse of the drawing's shape.
func relax(discs []disc, masses []float64, springs []spring, rounds int) {
	const firstStep, softening = 0.2, 1e-5
	gravity := r2.Vec{X: height / width, Y: 1}
	pulls, stiffness := make([]r2.Vec, len(discs)), make([]float64, len(discs))
	for _, s := range springs {
		stiffness[s.a] += s.strength / masses[s.a]
		stiffness[s.b] += s.strength / masses[s.b]
	}
	for round := range rounds {
		for i, d := range discs {
			pull := r2.Vec{X: -gravity.X * d.X, Y: -gravity.Y * d.Y}
			for j := range i {
				away := r2.Sub(d.Vec, discs[j].Vec)
				away = r2.Scale(1/(r2.Norm2(away)+softening), away)
				pull, pulls[j] = r2.Add(pull, r2.Scale(masses[j], away)), r2.Sub(pulls[j], r2.Scale(masses[i], away))
			}
			pulls[i] = pull
		}
		for _, s := range springs {
			pull := r2.Scale(s.strength, r2.Sub(discs[s.b].Vec, discs[s.a].Vec))
			pulls[s.a] = r2.Add(pulls[s.a], r2.Scale(1/masses[s.a], pull))
			pulls[s.b] = r2.Sub(pulls[s.b], r2.Scale(1/masses[s.b], pull))
		}
		longest := firstStep * (1 - float64(round)/float64(rounds))
		for i := range discs {
			step := r2.Scale(1/(2+stiffness[i]), pulls[i])
			discs[i].Vec = r2.Add(discs[i].Vec, r2.Scale(min(longest/(r2.Norm(step)+softening), 1), step))
		}
	}
}

// spread moves discs so that they fill the drawing, but for a border. It stretches one axis by at most half.
func spread(discs []disc, border float64) {
	const mostStretch = 1.5
	low, high := discs[0].Vec, discs[0].Vec
	for _, d := range discs {
		low, high = r2.Vec{X: min(low.X, d.X), Y: min(low.Y, d.Y)}, r2.Vec{X: max(high.X, d.X), Y: max(high.Y, d.Y)}
	}
	size, centre := r2.Sub(high, low), r2.Scale(0.5, r2.Add(low, high))
	x, y := (width-2*border)/max(size.X, 1e-9), (height-2*border)/max(size.Y, 1e-9)
	x, y = min(x, mostStretch*y), min(y, mostStretch*x)
	for i, d := range discs {
		discs[i].Vec = r2.Vec{X: width/2 + x*(d.X-centre.X), Y: height/2 + y*(d.Y-centre.Y)}
	}
}

// separate pushes discs off each other within the drawing, and reports whether that succeeded in so many rounds.
func separate(discs []disc, rounds int) (apart bool) {
	const tolerance = 0.5 // pixels
	for ; rounds > 0 && !apart; rounds-- {
		apart = true
		for i := range discs {
			a := &discs[i]
			for j := range i {
				b := &discs[j]
				away, needed := r2.Sub(a.Vec, b.Vec), a.radius+a.margin+b.radius+b.margin
				if r2.Norm2(away) >= (needed-tolerance)*(needed-tolerance) {
					continue
				}
				apart = false
				overlap := needed - r2.Norm(away)
				push := r2.Scale(overlap, r2.Unit(r2.Add(away, r2.Scale(tolerance/10, sunflower(i, i+1)))))
				share := b.radius / (a.radius + b.radius) // the smaller gives way
				a.Vec, b.Vec = r2.Add(a.Vec, r2.Scale(share, push)), r2.Sub(b.Vec, r2.Scale(1-share, push))
			}
		}
		for i, d := range discs {
			room := d.radius + d.margin
			discs[i].Vec = r2.Vec{X: min(max(d.X, room), width-room), Y: min(max(d.Y, room), height-room)}
		}
	}
	return apart
}
