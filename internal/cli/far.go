package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mdz/mdz/pkg/mdz"
)

// Servers is the way to files that are named by URLs. Its methods mean what those of package remote do.
type Servers interface {
	// Configure comes first. A timeout of 0 is the usual one.
	Configure(timeout time.Duration, cacheBytes int64)
	// Open is told whether the file will be read from its start to its end.
	Open(ctx context.Context, url string, whole bool) (FarFile, error)
	List(ctx context.Context, url string) iter.Seq2[string, error]
	Name(url string) string
}

// A FarFile is a file on a server. Its Close repeats the error of any read.
type FarFile interface {
	File
	Prefetch(ctx context.Context, offset, length int64)
	MayBeCut() bool
}

// far is nil in a program that reads no URLs.
var far *farAccess

// farAccess is the servers, and how the command uses them.
type farAccess struct {
	Servers
	// whole says that the command reads all of each input, and showsTransfer that it has no progress bar of its own.
	whole, showsTransfer bool
	early                earlyFiles
}

// MainWith is Main for a program that reads URLs.
func MainWith(servers Servers) int {
	far = &farAccess{Servers: servers}
	os.Args[0] = cmp.Or(os.Getenv(calledAs), os.Args[0])
	_ = os.Unsetenv(calledAs) // It would only mislead an mdz that a credential_process runs.
	return Main()
}

func (a *farAccess) configure(command *cobra.Command) (err error) {
	const (
		timeoutVariable = "MDZ_TIMEOUT"
		// Each open file may keep this share of a limit on memory, up to so much.
		cacheShare, mostCacheBytes = 16, 64 << 20
	)
	var timeout time.Duration
	if text := os.Getenv(timeoutVariable); text != "" {
		if timeout, err = parseDuration(text); err != nil {
			return fmt.Errorf("%s: %w", timeoutVariable, err)
		}
	}
	a.Configure(timeout, min(cmp.Or(givenMemory(command), mdz.MemoryLimit())/cacheShare, mostCacheBytes))

	flags := command.Flags()
	switch name := command.Name(); {
	case isArchiveVerb(command) && name != "create", name == "grep", name == "info", name == "recover":
		a.showsTransfer = !flags.Changed("quiet")
	case name == "cat":
		a.whole = true
		flags.Visit(func(flag *pflag.Flag) { a.whole = a.whole && isAboutUnpacking(flag) })
		a.showsTransfer = true
	default:
		a.whole = !flags.Changed("list")
	}
	return nil
}

// isAboutUnpacking is false for the flags that pick a part of the text.
func isAboutUnpacking(flag *pflag.Flag) bool {
	group := strings.Join(flag.Annotations[groupAnnotation], "")
	return group == "Decompressing" || group == "Running"
}

// isFar reports whether this program takes a name for a URL.
func isFar(name string) bool { return far != nil && isURL(name) }

// Has implements walk.Servers.
func (*farAccess) Has(path string) bool { return isURL(path) }

// Objects implements walk.Servers.
func (a *farAccess) Objects(url string) iter.Seq2[string, error] {
	return a.List(context.Background(), url)
}

func (a *farAccess) open(ctx context.Context, c candidate) (*input, error) {
	file, err := a.early.take(ctx, c.path)
	if file == nil && err == nil {
		file, err = a.Open(ctx, c.path, a.whole)
	}
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	in := &input{name: c.name(), info: farInfo{info}, walked: c.listed, far: &watchedFile{FarFile: file}}
	in.File = in.far
	if a.showsTransfer {
		total := int64(-1)
		if a.whole {
			total = info.Size()
		}
		in.far.bar = transferBar.start(in.name, total)
	}
	return in, nil
}

// candidates yields the objects under a prefix, or else the one file that a URL names.
func (a *farAccess) candidates(prefix string, wanted func(name string) bool, yield func(candidate) bool) {
	for url, err := range a.Objects(prefix) {
		c := candidate{path: cmp.Or(url, prefix), listed: url != prefix, err: err}
		if (err != nil || !c.listed || wanted == nil || wanted(path.Base(url))) && !yield(c) {
			return
		}
	}
}

// A farInfo is not that of a regular file, so the file is never removed, and an output does not take its mode.
type farInfo struct{ fs.FileInfo }

func (farInfo) Mode() fs.FileMode { return fs.ModeIrregular }

// A watchedFile moves a bar, if it has one.
type watchedFile struct {
	FarFile
	bar *progress
	// failure is what a read failed with, and all later ones will.
	failure atomic.Pointer[fs.PathError]
}

func (f *watchedFile) Read(p []byte) (int, error) { return f.count(f.FarFile.Read(p)) }

func (f *watchedFile) ReadAt(p []byte, offset int64) (int, error) {
	return f.count(f.FarFile.ReadAt(p, offset))
}

func (f *watchedFile) count(n int, err error) (int, error) {
	if f.bar != nil {
		f.bar.add(int64(n))
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		f.failure.Store(failure)
	}
	return n, err
}

// isCutOff reports whether err means that nothing more of the input can be read.
func (in *input) isCutOff(err error) bool {
	return in.far != nil && errors.Is(err, in.far.failure.Load())
}

func (f *watchedFile) Close() error {
	transferBar.stop(f.bar)
	return f.FarFile.Close()
}

// finish releases an input, and returns the outcome of the work on it. If the network failed, that is the
// cause, whatever the work made of it: a reader may take a failed read for damage, or for a missing index.
func (in *input) finish(outcome error) error {
	if in.far == nil {
		in.release()
		return outcome
	}
	failure := in.far.Close()
	// Not even a compressed file shows a cut between its members.
	if outcome == nil && in.far.MayBeCut() {
		say(in.name + ": warning: the server marked the end only by closing the connection, so text may be missing")
	}
	_, ofOutput := errors.AsType[outputError](outcome)
	if failure == nil || ofOutput || errors.Is(failure, context.Canceled) {
		return outcome
	}
	return failure
}

// localName returns the name after which an output is named. For a URL that is its last part, in the current directory.
func (in *input) localName() (string, error) {
	if in.far == nil {
		return in.name, nil
	}
	if in.walked {
		return "", errors.New("the objects under a prefix are written only to standard output; use -c")
	}
	name := path.Base(in.name)
	if decoded, err := url.PathUnescape(name); err == nil && !strings.HasPrefix(strings.ToLower(in.name), "s3:") {
		name = decoded
	}
	if !filepath.IsLocal(name) || name != filepath.Base(name) {
		return "", errors.New("does not end with a file's name; name the output with -o, or use -c")
	}
	return name, nil
}
