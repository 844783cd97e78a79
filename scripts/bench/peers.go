package main

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// The compressors, as they are run.
const (
	mdzFast    = "mdz -1 -T2"
	mdzDefault = "mdz -6 -T2"
	mdzBest    = "mdz -9 -T2"
	mdzIndexed = "mdz --index -T2"
	zstdFast   = "zstd -3 -T2"
	xz         = "xz -6 -T2"
	pixz       = "pixz -6"
	minlz      = "minlz c -q -search"
)

const minlzPackage = "github.com/minio/minlz/cmd/mz@v1.2.4"

var compressors = []string{
	mdzFast, mdzDefault, mdzBest, "gzip -6", "bzip2 -9", "bzip3 -j2", xz, zstdFast, zstdThorough, "zstd -19 -T2", "lz4 -1",
}

// label leaves out the number of threads.
func label(compressor string) string {
	return strings.TrimSuffix(strings.TrimSuffix(compressor, " -T2"), " -j2")
}

func program(line string) string { return strings.TrimSuffix(strings.Fields(line)[0], ",") }

func packer(compressor, text string) command {
	if compressor == pixz {
		return shell(pixz+` <"$1"`, text)
	}
	return words(compressor+" -c", text)
}

func unpacker(compressor, file string) command {
	switch name := program(compressor); name {
	case "pixz":
		return shell(`pixz -d <"$1"`, file)
	case "minlz":
		return words("minlz d -q -c", file)
	case "bzip3":
		return words(compressor+" -d -c", file)
	default:
		return words(name+" -dc", file)
	}
}

// has reports whether a compressor or a peer is to be measured, and otherwise notes why not.
func (b *bench) has(name string) bool {
	if slices.Contains(b.skipped, program(name)) || slices.Contains(b.skipped, label(name)) {
		b.note("%s was left out.", label(name))
		return false
	}
	if name == minlz && size(b.in("minlz")) == 0 {
		b.installMinLZ()
	}
	if _, err := exec.LookPath(program(name)); err != nil {
		b.note("%s is not installed.", program(name))
		return false
	}
	return true
}

func (b *bench) available(names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !b.has(name) })
}

// installMinLZ gives MinLZ's command a name of its own, since another program is called mz too.
func (b *bench) installMinLZ() {
	err := words("env", "GOBIN="+b.work, "go", "install", minlzPackage).do()
	if err == nil {
		err = os.Rename(b.in("mz"), b.in("minlz"))
	}
	if err != nil {
		b.note("MinLZ could not be built: %v.", err)
		b.skipped = append(b.skipped, "minlz")
	}
}

// packedPath names a compressed file. A peer's is in the cache, under its text's fingerprint.
func (b *bench) packedPath(compressor, text string) string {
	name := filepath.Base(text) + "." + strings.ReplaceAll(compressor, " ", "")
	switch program(compressor) {
	case "mdz":
		return b.in(name + ".mdz")
	case "zstd":
		name += ".zst" // by which ripgrep knows it
	case "minlz":
		name += ".mz"
	}
	return filepath.Join(b.cache, fingerprint(text)+"-"+name)
}

// fingerprint tells texts of one name apart, by their size and their first megabyte.
func fingerprint(text string) string {
	sum := crc32.NewIEEE()
	_, _ = words("head -c 1048576", text).run(sum) // A text that cannot be read fails when it is compressed.
	return fmt.Sprintf("%d-%08x", size(text), sum.Sum32())
}

// packed compresses a text once, checks that it comes back, and returns the file, or "" if the compressor is left out.
func (b *bench) packed(compressor, text string) (string, error) {
	if !b.has(compressor) {
		return "", nil
	}
	path := b.packedPath(compressor, text)
	if size(path) > 0 {
		return path, nil
	}
	// Threads cut xz's input into blocks, which costs it size.
	pack := packer(strings.Replace(compressor, xz, "xz -6 -T1", 1), text)
	// Only a file that has been checked gets its name, so a run that is stopped leaves no trap in the cache.
	unchecked := filepath.Join(filepath.Dir(path), "unchecked-"+filepath.Base(path))
	if err := pack.save(unchecked); err != nil {
		return "", err
	}
	if err := givesBack(unpacker(compressor, unchecked), text); err != nil {
		return "", err
	}
	return path, os.Rename(unchecked, path)
}

// packedAll is packed for several compressors.
func (b *bench) packedAll(text string, compressors ...string) (map[string]string, error) {
	files := map[string]string{}
	for _, compressor := range compressors {
		file, err := b.packed(compressor, text)
		if err != nil {
			return nil, err
		}
		files[compressor] = file
	}
	return files, nil
}

func givesBack(unpack command, text string) error {
	got := crc32.NewIEEE()
	if _, err := unpack.run(got); err != nil {
		return err
	}
	file, err := os.Open(text)
	if err != nil {
		return err
	}
	want := crc32.NewIEEE()
	_, err = io.Copy(want, file)
	if err == nil && got.Sum32() != want.Sum32() {
		err = fmt.Errorf("%s does not give %s back", unpack, text)
	}
	return errors.Join(err, file.Close())
}
