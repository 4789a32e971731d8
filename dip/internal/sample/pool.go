// Package sample keeps pools of reverse-reachable (RR) sets, indexed by node.
//
// An RR set is a root and the nodes that reach it in one live-edge graph, here
// each with its distance. Seeds cover it at a horizon if one of them is that near,
// so the share of sets covered estimates the share of roots that are active by
// then (Borgs et al., 2014). Messages for users call the sets samples.
package sample

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/tapdip/tapdip/internal/cascade"
	"github.com/tapdip/tapdip/internal/memory"
	"github.com/tapdip/tapdip/internal/parallel"
	"github.com/tapdip/tapdip/internal/random"
)

// hitBytes is the size of a cascade.Hit and of an Entry.
const hitBytes = 8

// Source is what the pools on one network share. They must not grow at the
// same time.
type Source struct {
	Network  *cascade.Network
	Threads  int
	Budget   *memory.Budget
	Progress func(done, total int64) // may be nil

	workers []*worker
}

type worker struct {
	sampler  *cascade.Sampler
	starts   []cascade.Start
	hits     []cascade.Hit
	reserved int64
	slab     []cascade.Hit // room for the blocks that it draws
}

// keep copies hits out of scratch memory. It expects to keep so many more like them.
func (w *worker) keep(hits []cascade.Hit, more int) []cascade.Hit {
	const largestSlab = 1 << 20
	if len(hits) > len(w.slab) {
		w.slab = memory.Large[cascade.Hit](len(hits) + min(more*len(hits), largestSlab))
	}
	kept := w.slab[:copy(w.slab, hits)]
	w.slab = w.slab[len(hits):]
	return kept
}

func (w *worker) bytes() int64 { return w.sampler.Bytes() + hitBytes*int64(cap(w.hits)) }

// reserveGrowth accounts for the scratch memory that w has gained since the last call.
func (w *worker) reserveGrowth(budget *memory.Budget) error {
	grown := w.bytes() - w.reserved
	if grown <= 0 {
		return nil
	}
	if err := budget.Reserve(grown, "each thread's scratch space (see Options.Threads)"); err != nil {
		return err
	}
	w.reserved += grown
	return nil
}

// block is a run of fresh RR sets that are not indexed yet.
type block struct {
	first uint32 // the number of its first RR set
	hits  []cascade.Hit
	ends  []uint32 // of each RR set in hits
}

// Pool is a sequence of RR sets that is fixed by its key, and is drawn as far as
// it is needed.
type Pool struct {
	source  *Source
	key     random.Stream
	cut     cascade.Cut
	from    Population
	roots   *roots // nil until the pool grows
	size    int
	index   index
	dropped atomic.Int64 // hits of RR sets that a sentinel seed replaced
}

// NewPool returns an empty pool.
func (s *Source) NewPool(key random.Stream, from Population, cut cascade.Cut) *Pool {
	return &Pool{source: s, key: key, cut: cut, from: from}
}

// Cut returns where the pool's searches end.
func (p *Pool) Cut() cascade.Cut { return p.cut }

// Release empties the pool. Its views must no longer be used.
func (p *Pool) Release() {
	p.source.Budget.Release(p.index.bytes())
	if p.roots != nil {
		p.source.Budget.Release(p.from.bytes(p.source.Network.Graph.Nodes()))
	}
	p.size, p.index, p.roots = 0, index{}, nil
	p.dropped.Store(0)
}

// Grow draws RR sets until there are at least size.
func (p *Pool) Grow(ctx context.Context, size int) error {
	if size <= p.size {
		return nil
	}
	if size > math.MaxInt32 {
		return fmt.Errorf("%w: %d samples are more than a pool can hold; raise Options.Epsilon", memory.ErrExceeded, size)
	}
	if err := p.prepare(); err != nil {
		return err
	}
	var held atomic.Int64
	defer func() { p.source.Budget.Release(held.Load()) }()
	blocks, err := p.draw(ctx, size, &held)
	if err != nil {
		return err
	}
	if err := p.index.add(ctx, p.source, blocks); err != nil {
		return err
	}
	p.size = size
	return nil
}

// prepare puts the roots in their random order, the first time that the pool grows.
func (p *Pool) prepare() error {
	s, nodes := p.source, p.source.Network.Graph.Nodes()
	if s.workers == nil {
		s.workers = make([]*worker, parallel.Threads(s.Threads))
	}
	if p.roots != nil {
		return nil
	}
	if err := s.Budget.Reserve(p.from.bytes(nodes), "the samples"); err != nil {
		return err
	}
	p.roots = newRoots(p.from, nodes, p.key.Child(0))
	return nil
}

// draw makes the RR sets from p.size up to size, and adds to held what it
// reserves for them.
func (p *Pool) draw(ctx context.Context, size int, held *atomic.Int64) ([]block, error) {
	s, count := p.source, size-p.size
	const blocksPerThread, largestBlock = 8, 2048
	perBlock := min(max(count/(blocksPerThread*len(s.workers)), 1), largestBlock)
	blocks := make([]block, (count+perBlock-1)/perBlock)
	var drawn atomic.Int64
	err := parallel.For(ctx, s.Threads, len(blocks), func(w, i int) error {
		if s.workers[w] == nil {
			s.workers[w] = &worker{sampler: s.Network.NewSampler()}
		}
		first := p.size + i*perBlock
		samples := min(perBlock, size-first)
		b, err := p.drawBlock(ctx, s.workers[w], first, samples)
		if err != nil {
			return err
		}
		bytes := hitBytes*int64(len(b.hits)) + 4*int64(samples)
		if err := s.workers[w].reserveGrowth(s.Budget); err != nil {
			return err
		}
		if err := s.Budget.Reserve(bytes, "the samples"); err != nil {
			return fmt.Errorf("%w, or Options.Epsilon", err)
		}
		blocks[i] = block{first: b.first, hits: s.workers[w].keep(b.hits, (len(blocks)-i)/len(s.workers)), ends: b.ends}
		total, done := held.Add(bytes), drawn.Add(int64(samples))
		if s.Progress != nil {
			s.Progress(done, int64(count))
		}
		if done < 1024 && total < 8<<20 {
			return nil // too little to go by
		}
		// Refuse now what would be refused later: the rest, and then the index.
		all := int64(float64(total) * float64(count) / float64(done))
		rest, indexed := all-total, all*4/5
		return s.foresee(rest+indexed, size)
	})
	for _, w := range s.workers {
		if w != nil {
			w.slab = nil // or it would keep the blocks in memory
		}
	}
	return blocks, err
}

// foresee refuses a pool of the given size if bytes more would not fit.
func (s *Source) foresee(bytes int64, size int) error {
	if err := s.Budget.Fits(bytes, "the samples"); err != nil {
		return fmt.Errorf("%w, or raise Options.Epsilon to need fewer than %d of them", err, size)
	}
	return nil
}

// drawBlock returns a block that lives in the worker's scratch memory.
func (p *Pool) drawBlock(ctx context.Context, w *worker, first, count int) (block, error) {
	b := block{first: uint32(first), hits: w.hits[:0], ends: make([]uint32, count)}
	keys, round := p.key.Child(1), len(p.roots.strata)
	place := first % round
	for done := 0; done < count; {
		w.starts = w.starts[:0]
		for i := range min(w.sampler.Batch(), count-done) {
			key := keys.Child(uint64(first + done + i))
			w.starts = append(w.starts, cascade.Start{Key: key, Root: p.roots.at(place, key)})
			place++
			if place == round {
				place = 0
			}
		}
		members, err := w.sampler.Sample(ctx, w.starts, &p.cut)
		if err == nil && len(b.hits)+len(members) > 1<<18 { // huge RR sets
			err = p.source.foresee(3*hitBytes*int64(len(b.hits)+len(members)), first+count)
		}
		if err != nil {
			return b, err
		}
		if extra := w.sampler.Visited() - len(members); extra > 0 {
			p.dropped.Add(int64(extra))
		}
		b.hits = gather(b.hits, members, b.ends[done:][:len(w.starts)])
		done += len(w.starts)
	}
	w.hits = b.hits
	return b, nil
}

// gather appends members to hits by a counting sort on their RR set, and records where each ends.
func gather(hits []cascade.Hit, members []cascade.Member, ends []uint32) []cascade.Hit {
	for _, m := range members {
		ends[m.Set]++
	}
	at := uint32(len(hits))
	for i, size := range ends {
		ends[i], at = at, at+size
	}
	hits = slices.Grow(hits, len(members))[:at]
	for _, m := range members {
		hits[ends[m.Set]] = m.Hit
		ends[m.Set]++
	}
	return hits
}
