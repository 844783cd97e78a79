package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

// logs looks for ids in logs that have an index.
func (b *bench) logs() error {
	madeUp := b.in("made-up-requests.log")
	if err := writeRequests(madeUp, int64(b.logMB)*1e6); err != nil {
		return err
	}
	logs := slices.DeleteFunc(slices.Clone(b.texts), func(path string) bool { return filepath.Ext(path) != ".log" })
	printHeader("Size of logs, in percent of the text", "Log", "MB", "mdz", "mdz --index", "zstd -3", "MinLZ with search tables")
	var contests []contest
	for _, path := range append(logs, madeUp) {
		order := []string{mdzDefault, mdzIndexed, zstdFast, minlz}
		files, err := b.packedAll(path, order...)
		if err != nil {
			return err
		}
		row := []string{filepath.Base(path), megabytes(path)}
		for _, compressor := range order {
			cell := ""
			if files[compressor] != "" {
				cell = twoPlaces(percent(files[compressor], path))
			}
			row = append(row, cell)
		}
		printRow(row...)

		ids, err := rareIDs(path)
		if err != nil {
			return err
		}
		for _, id := range ids {
			contests = append(contests, contest{code(id) + " in " + filepath.Base(path), words("mdz grep -F", id, files[mdzIndexed]), []peer{
				{"rg, plain text", words("rg -F", id, path)},
				{"minlz search", words("minlz search", id).on(files[minlz])},
				{"mdz, no index", words("mdz grep -F", id, files[mdzDefault])},
			}})
		}
	}
	return b.printContests("Finding an id with the index", contests)
}

// The shapes of id that are looked for: a long number in any base, a short one, and an address.
var idShapes = []string{`\b[0-9a-f]{12,}\b`, `\b[0-9]{7,11}\b`, `\b([0-9]{1,3}\.){3}[0-9]{1,3}\b`}

// rareIDs returns for each shape the first id past the log's middle that occurs at most ten times in the megabytes there.
func rareIDs(path string) (ids []string, err error) {
	const sampleBytes, mostTries = 8 << 20, 500
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	sample, err := io.ReadAll(io.NewSectionReader(file, max(0, size(path)-sampleBytes)/2, sampleBytes))
	secondHalf := sample[len(sample)/2:]
	wholeLines := secondHalf[bytes.IndexByte(secondHalf, '\n')+1:]
	for _, shape := range idShapes {
		for _, id := range regexp.MustCompile(shape).FindAll(wholeLines, mostTries) {
			if bytes.Count(sample, id) <= 10 {
				ids = append(ids, string(id))
				break
			}
		}
	}
	return ids, errors.Join(err, file.Close())
}

// writeRequests makes up a service's log. Each request has an id, a client and an order, and takes one to three lines.
func writeRequests(path string, textBytes int64) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 1<<20)
	r := rand.New(rand.NewPCG(1, 2))
	var lines []byte
	for written, now := int64(0), 0; written < textBytes && err == nil; written += int64(len(lines)) {
		now += r.IntN(40)
		start := fmt.Sprintf("2026-03-12T%02d:%02d:%02d.%03dZ", now/3_600_000%24, now/60_000%60, now/1000%60, now%1000)
		id := r.Uint64()
		lines = fmt.Appendf(lines[:0], "%s INFO http.server request=%016x client=10.%d.%d.%d method=GET path=/api/v1/orders/%d status=200 took=%dms\n",
			start, id, r.IntN(4), r.IntN(256), r.IntN(256), 10_000_000+r.IntN(90_000_000), r.IntN(900))
		if r.IntN(2) == 0 {
			lines = fmt.Appendf(lines, "%s DEBUG db.pool request=%016x connection %d returned %d rows\n", start, id, r.IntN(64), r.IntN(500))
		}
		if r.IntN(20) == 0 {
			lines = fmt.Appendf(lines, "%s WARN cache request=%016x the entry has expired, asking the origin\n", start, id)
		}
		_, err = out.Write(lines)
	}
	return errors.Join(err, out.Flush(), file.Close())
}
