package input

import (
	"context"
	"io"
)

const (
	aheadSize    = 128 << 10
	aheadBuffers = 4
)

// ReadAhead returns a reader of the rest of f, which another goroutine reads,
// decompresses and decodes meanwhile. Close it before f is used again or closed.
// Its Read returns as soon as ctx is done, even while a pipe is silent.
func (f *File) ReadAhead(ctx context.Context) io.ReadCloser {
	ctx, stop := context.WithCancel(ctx)
	a := &ahead{
		ctx: ctx, stop: stop, pipe: f.disk.at == nil,
		full: make(chan piece, aheadBuffers), free: make(chan []byte, aheadBuffers), done: make(chan struct{}),
	}
	for range aheadBuffers {
		a.free <- nil
	}
	go a.run(f)
	return a
}

type ahead struct {
	ctx  context.Context
	stop context.CancelFunc
	pipe bool
	full chan piece
	free chan []byte
	done chan struct{}

	current piece
}

type piece struct {
	buffer, text []byte
	err          error // what follows text
}

func (a *ahead) run(f *File) {
	defer close(a.done)
	for p := (piece{}); p.err == nil; a.full <- p {
		select {
		case <-a.ctx.Done():
			return
		case p.buffer = <-a.free:
		}
		if p.buffer == nil {
			p.buffer = make([]byte, aheadSize)
		}
		var atEOF bool
		if p.text, atEOF, p.err = Refill(f, p.buffer, nil); atEOF {
			p.err = io.EOF
		}
	}
}

func (a *ahead) Read(p []byte) (int, error) {
	for len(a.current.text) == 0 {
		if a.current.err != nil {
			return 0, a.current.err
		}
		if a.current.buffer != nil {
			a.free <- a.current.buffer
		}
		select {
		case <-a.ctx.Done():
			a.current = piece{err: a.ctx.Err()}
		case a.current = <-a.full:
		}
	}
	n := copy(p, a.current.text)
	a.current.text = a.current.text[n:]
	return n, nil
}

// Close stops the goroutine. It does not wait for one that a pipe may be blocking.
func (a *ahead) Close() error {
	a.stop()
	if !a.pipe {
		<-a.done
	}
	return nil
}
