package fit

import (
	"context"
)

// trustedStep is the largest change in any parameter for which one Newton step
// stands in for a refit.
const trustedStep = 0.1

// leastDF keeps one influential post from making the interval Cauchy's.
const leastDF = 2

// jackknife returns the variance of log r, clustered by post, and its degrees of
// freedom.
//
// Each post is left out in turn. For most, one Newton step from the full fit
// finds the new peak; the few that move it far get a full refit. The variance
// is centred on the full fit and is never less than the model's own. A few
// posts often hold most retweets, and the variance then rests on them alone, so
// the degrees of freedom are Satterthwaite's, from the posts' contributions:
// for n equal, normal ones, (Σδ²)² is on average (n + 2)/3 times Σδ⁴.
func jackknife(ctx context.Context, s *sample, family Family, full optimum) (variance, df float64, err error) {
	m := newModel(family, full.at)
	var squares, fourths float64
	for i := range s.posts {
		rest, own := full.term, m.postLikelihood(s, &s.posts[i])
		rest.add(-1, &own)
		step, _, ok := rest.newton()
		if !ok || step.size() > trustedStep {
			refit, err := maximize(ctx, s, family, full.at, i)
			if err != nil {
				return 0, 0, err
			}
			if !refit.converged() {
				return 0, 0, errOnePostDecides
			}
			step[atLogR] = refit.at[atLogR] - full.at[atLogR]
		}
		square := step[atLogR] * step[atLogR]
		squares, fourths = squares+square, fourths+square*square
	}
	posts := float64(len(s.posts))
	df = posts - 1
	if fourths > 0 {
		df = min(df, max(3*squares*squares/fourths-2, leastDF))
	}
	_, modelVariance, _ := full.newton()
	return max(squares*(posts-1)/posts, modelVariance[atLogR]), df, nil
}
