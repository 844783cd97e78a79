package main

import (
	"io"
	"net/http"
	"os"
	"sync"
	"time"
)

// remoteDelay is added to each request, as a distance would.
const remoteDelay = 30 * time.Millisecond

// A cost is what a command took of a server. A request's round is one more than that of any
// which was answered before it came, so requests that a busy client spreads out count for too many.
type cost struct {
	rounds, requests int
	bytes            int64
}

// A distantServer answers every request with the one file that is on offer.
type distantServer struct {
	mu      sync.Mutex
	offered string
	cost    cost
}

// offer returns the cost so far, and starts anew.
func (s *distantServer) offer(path string) cost {
	s.mu.Lock()
	defer s.mu.Unlock()
	spent := s.cost
	s.offered = path
	s.cost = cost{}
	return spent
}

func (s *distantServer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	path := s.offered
	round := s.cost.rounds + 1
	s.cost.requests++
	s.mu.Unlock()
	time.Sleep(remoteDelay)
	s.mu.Lock()
	s.cost.rounds = max(s.cost.rounds, round)
	s.mu.Unlock()

	file, err := os.Open(path)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	defer file.Close() //nolint:errcheck // It is only read.
	w.Header().Set("Content-Type", "application/octet-stream")
	http.ServeContent(countingWriter{w, s}, r, "", time.Time{}, file)
}

type countingWriter struct {
	http.ResponseWriter
	server *distantServer
}

// ReadFrom lets the system send the file by itself, so that the server takes little from the program that is timed.
func (w countingWriter) ReadFrom(r io.Reader) (int64, error) {
	if part, ok := r.(*io.LimitedReader); ok {
		w.server.mu.Lock()
		w.server.cost.bytes += part.N
		w.server.mu.Unlock()
	}
	return io.Copy(w.ResponseWriter, r)
}
