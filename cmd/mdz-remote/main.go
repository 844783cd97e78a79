// Command mdz-remote is mdz with the code that reads URLs. mdz runs it in its own place when an input is one,
// so that local work neither pays for that code nor is exposed to it.
package main

import (
	"context"
	"iter"
	"os"
	"time"

	"github.com/mdz/mdz/internal/cli"
	_ "github.com/mdz/mdz/internal/cli/warmup" // for a quicker start
	"github.com/mdz/mdz/pkg/remote"
)

func main() { os.Exit(cli.MainWith(new(servers))) }

type servers struct{ client remote.Client }

func (s *servers) Configure(timeout time.Duration, cacheBytes int64) {
	s.client.Timeout = timeout
	s.client.CacheBytes = cacheBytes
}

func (s *servers) Open(ctx context.Context, url string, whole bool) (cli.FarFile, error) {
	if whole {
		return s.client.OpenAll(ctx, url)
	}
	return s.client.Open(ctx, url)
}

func (s *servers) List(ctx context.Context, url string) iter.Seq2[string, error] {
	return s.client.List(ctx, url)
}

func (*servers) Name(url string) string { return remote.Name(url) }
