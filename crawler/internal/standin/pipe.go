package standin

import (
	"context"
	"errors"
	"net"
	"net/http"
	"sync"
)

// PipeURL is the address to give a client whose transport came from [Pipe].
const PipeURL = "http://127.0.0.1"

// Pipe serves a handler over connections in memory, which, unlike sockets, let
// the fake clock of testing/synctest move. Every request on the transport goes
// to the handler. stop closes all connections.
func Pipe(handler http.Handler) (transport *http.Transport, stop func()) {
	l := &pipeListener{conns: make(chan net.Conn), closed: make(chan struct{})}
	server := &http.Server{Handler: handler}
	go func() { _ = server.Serve(l) }() // it fails only by being closed
	return &http.Transport{DialContext: l.dial}, func() { _ = errors.Join(l.Close(), server.Close()) }
}

type pipeListener struct {
	conns  chan net.Conn
	closed chan struct{}
	once   sync.Once
}

func (l *pipeListener) dial(context.Context, string, string) (net.Conn, error) {
	client, server := net.Pipe()
	select {
	case l.conns <- server:
		return client, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

func (l *pipeListener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.conns:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

func (l *pipeListener) Close() error {
	l.once.Do(func() { close(l.closed) })
	return nil
}

func (l *pipeListener) Addr() net.Addr { return &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)} }
