package pipeline

import "time"

// moveInterval trades the cost of asking MPI, some microseconds over TCP, against how long a message waits.
const moveInterval = 200 * time.Microsecond

// Stream coalesces one thread's records for one rank into messages.
type Stream struct {
	// Records is the message so far. Append one record to it, and then call Added.
	Records []byte

	pipeline *Pipeline
	thread   int
	message  *parcel
	_        [64]byte // keeps the threads off each other's cache lines
}

// Added sends the message if it has no room for another record.
func (s *Stream) Added() {
	if len(s.Records) >= messageBytes-MaxRecord {
		s.send(more)
	}
}

// Poll keeps the pipeline moving. Call it during long work that adds few records.
func (s *Stream) Poll() {
	p := s.pipeline
	if s.thread == 0 && time.Since(p.moved) > moveInterval {
		p.move()
	}
	if s.thread > 0 || p.team.Size() == 1 {
		for p.drainOne() {
		}
	}
}

func (s *Stream) fill(rank int) {
	s.begin(rank)
	s.pipeline.stage.Fill(s.thread, rank, s)
	s.send(last)
}

func (s *Stream) begin(rank int) {
	s.message = s.pipeline.take(rank)
	s.Records = s.message.data
}

func (s *Stream) send(mark byte) {
	p, rank := s.pipeline, s.message.rank
	if s.message.data = s.Records; rank == p.comm.Rank() {
		p.arrived.push(s.message)
	} else {
		s.message.data = append(s.message.data, mark)
		p.filled.push(s.message)
	}
	if mark == more {
		s.begin(rank)
	}
	s.Poll()
}
