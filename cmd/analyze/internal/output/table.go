package output

import (
	"io"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/tapdip/tapdip/internal/findings"
)

// A row is one analysed topic in topics.parquet and, under the same column
// names, in topics.csv.
type row struct {
	Topic         string    `parquet:"topic"`
	TrendTime     time.Time `parquet:"trend_time,timestamp(millisecond)"`
	Synthetic     bool      `parquet:"synthetic"`
	Before        int64     `parquet:"n_before"`
	After         int64     `parquet:"n_after"`
	Negative      int64     `parquet:"n_negative"`
	Watched       float64   `parquet:"watched"`
	MeanBefore    float64   `parquet:"mean_before_s"`
	MeanAfter     float64   `parquet:"mean_after_s"`
	Ratio         float64   `parquet:"ratio"`
	Class         string    `parquet:"class"`
	KSD           float64   `parquet:"ks_d"`
	KSP           float64   `parquet:"ks_p"`
	KSQ           float64   `parquet:"ks_q"`
	WelchT        float64   `parquet:"welch_t"`
	WelchDF       float64   `parquet:"welch_df"`
	WelchP        float64   `parquet:"welch_p"`
	WelchQ        float64   `parquet:"welch_q"`
	ClockR        *float64  `parquet:"clock_r"`
	ClockLow      *float64  `parquet:"clock_low"`
	ClockHigh     *float64  `parquet:"clock_high"`
	ClockP        *float64  `parquet:"clock_p"`
	ClockQ        *float64  `parquet:"clock_q"`
	ClockN        int64     `parquet:"clock_n,optional"`
	ClockPosts    int64     `parquet:"clock_posts,optional"`
	ClockFamily   string    `parquet:"clock_family,optional"`
	ClockShape    *float64  `parquet:"clock_shape"`
	ClockScale    *float64  `parquet:"clock_scale_hours"`
	ClockDistance *float64  `parquet:"clock_distance"`
	ClockReason   string    `parquet:"clock_reason,optional"`
	PlaceboR      *float64  `parquet:"placebo_r"`
	PlaceboLow    *float64  `parquet:"placebo_low"`
	PlaceboHigh   *float64  `parquet:"placebo_high"`
	PlaceboAt     *float64  `parquet:"placebo_at_hours"`
	PlaceboReason string    `parquet:"placebo_reason,optional"`
	TimingFaster  *float64  `parquet:"timing_p_faster"`
	TimingSlower  *float64  `parquet:"timing_p_slower"`
	Gaps          int64     `parquet:"gaps"`
}

func tableRows(r *Result) []row {
	rows := make([]row, len(r.Topics))
	for i, t := range r.Topics {
		rows[i] = newRow(t)
	}
	return rows
}

func newRow(t findings.Topic) row {
	w := row{
		Topic: t.Name, TrendTime: t.TrendTime, Synthetic: t.Synthetic, Watched: t.Watched,
		Before: int64(t.Before), After: int64(t.After), Negative: int64(t.Negative),
		MeanBefore: t.MeanBefore, MeanAfter: t.MeanAfter, Ratio: t.Ratio, Class: t.Class,
		KSD: t.KS.D, KSP: t.KS.P, KSQ: t.KS.Q,
		WelchT: t.Welch.T, WelchDF: t.Welch.DF, WelchP: t.Welch.P, WelchQ: t.Welch.Q,
		ClockReason: t.Clock.Reason, PlaceboReason: t.Placebo.Reason,
		Gaps: int64(len(t.Gaps)),
	}
	if c := t.Clock.ClockEstimate; c != nil {
		w.ClockR, w.ClockLow, w.ClockHigh = &c.R, &c.Low, &c.High
		w.ClockP, w.ClockQ = &c.P, &c.Q
		w.ClockN, w.ClockPosts = int64(c.Retweets), int64(c.Posts)
		w.ClockFamily = c.Family
		w.ClockShape, w.ClockScale, w.ClockDistance = &c.Best.Shape, &c.Best.Scale, &c.Best.Distance
	}
	if p := t.Placebo.PlaceboEstimate; p != nil {
		w.PlaceboR, w.PlaceboLow, w.PlaceboHigh = &p.R, &p.Low, &p.High
		w.PlaceboAt = &p.At
	}
	if t.Timing != nil {
		w.TimingFaster, w.TimingSlower = &t.Timing.PFaster, &t.Timing.PSlower
	}
	return w
}

func writeParquet(w io.Writer, rows []row) error {
	return parquet.Write(w, rows, parquet.Compression(&parquet.Zstd))
}
