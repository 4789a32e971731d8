package input

import (
	"context"
	"io"
)

// The goroutine runs at most aheadBuffers buffers of aheadSize bytes ahead.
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
		ctx:  ctx,
		stop: stop,
		pipe: f.disk.at == nil,
		full: make(chan piece, aheadBuffers),
		free: make(chan []byte, aheadBuffers),
		done: make(chan struct{}),
	}
	for range aheadBuffers {
		a.free <- nil
	}
	go a.run(f)
	return a
}

// ahead passes buffers round: the goroutine fills free ones, and Read empties full ones.
type ahead struct {
	ctx  context.Context
	stop context.CancelFunc
	pipe bool
	full chan piece
	free chan []byte
	done chan struct{}

	current piece
}

// A piece is some text, and the buffer that holds it.
type piece struct {
	buffer, text []byte
	err          error // what follows text
}

func (a *ahead) run(f *File) {
	defer close(a.done)
	for {
		var buffer []byte
		select {
		case <-a.ctx.Done():
			return
		case buffer = <-a.free:
		}
		if buffer == nil {
			buffer = make([]byte, aheadSize)
		}
		text, atEOF, err := Refill(f, buffer, nil)
		if atEOF {
			err = io.EOF
		}
		a.full <- piece{buffer: buffer, text: text, err: err}
		if err != nil {
			return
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
