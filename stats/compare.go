package stats

import (
	"fmt"

	"gonum.org/v1/gonum/stat"
)

// A Class is one of the eight outcomes in the paper's Figure 1, such as
// "L,NKS,SL". Its parts are:
//
//   - L if the mean delay fell (a larger rate), otherwise S;
//   - NKS if the KS test rejects equal distributions, otherwise KS;
//   - SL or SS if the t-test is significant, otherwise NSL or NSS.
type Class string

// Faster is the class that the paper counts as a significant rate increase.
const Faster Class = "L,NKS,SL"

// Classes lists every class, from the strongest sign of a speed-up to the
// strongest sign of a slow-down.
func Classes() []Class {
	return []Class{Faster, "L,NKS,NSL", "L,KS,SL", "L,KS,NSL", "S,KS,NSS", "S,KS,SS", "S,NKS,NSS", "S,NKS,SS"}
}

// DelayFell reports whether c is one of the four L classes.
func (c Class) DelayFell() bool { return c != "" && c[0] == 'L' }

// A Comparison is the paper's analysis of one topic.
type Comparison struct {
	MeanBefore, MeanAfter float64 // in the unit of the delays
	Ratio                 float64 // MeanBefore / MeanAfter, the paper's "rate increase"
	KS                    KSResult
	Welch                 WelchResult
	Class                 Class
}

// Compare tests a topic's retweet delays before it trended against those
// after, and classifies it at the significance level alpha. It returns the
// errors of [Welch], and [ErrZeroMean] when the ratio is undefined.
func Compare(before, after []float64, alpha float64) (Comparison, error) {
	if !(alpha > 0 && alpha < 1) {
		return Comparison{}, fmt.Errorf("the significance level must lie between 0 and 1, not %v", alpha)
	}
	welch, err := Welch(before, after)
	if err != nil {
		return Comparison{}, err
	}
	ks, err := KS(before, after)
	if err != nil {
		return Comparison{}, err
	}
	c := Comparison{MeanBefore: stat.Mean(before, nil), MeanAfter: stat.Mean(after, nil), KS: ks, Welch: welch}
	if c.MeanAfter == 0 {
		return Comparison{}, ErrZeroMean
	}
	c.Ratio = c.MeanBefore / c.MeanAfter
	c.Class = classify(c.MeanAfter < c.MeanBefore, ks.P < alpha, welch.P < alpha)
	return c, nil
}

func classify(fell, ksRejects, tRejects bool) Class {
	rate, ks, t := "S", "KS", "NS"
	if fell {
		rate = "L"
	}
	if ksRejects {
		ks = "NKS"
	}
	if tRejects {
		t = "S"
	}
	return Class(rate + "," + ks + "," + t + rate)
}
