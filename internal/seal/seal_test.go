package seal

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

// The bytes of a frame arrive one by one in a random order. It must open just when the last that is not zero is there.
func TestOpensOnlyWhenWhole(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 400 {
		message, flag := make([]byte, trial/4), trial%2 == 0
		for i := range message {
			message[i] = byte(random.Uint32() >> 24 >> random.IntN(12))
		}
		frame := Append([]uint64{7}, message, flag)[1:]
		memory := make([]uint64, len(frame)+1)
		for _, i := range random.Perm(8 * len(frame)) {
			bytesOf(memory)[i] = bytesOf(frame)[i]
			got, gotFlag, whole := Open(memory)
			if want := slices.Equal(memory[:len(frame)], frame); whole != want {
				t.Fatalf("%x of the frame %x: whole is %v", memory, frame, whole)
			}
			if whole && (!bytes.Equal(got, message) || gotFlag != flag) {
				t.Fatalf("got %x and %v, want %x and %v", got, gotFlag, message, flag)
			}
		}
	}
}

func TestLongestMessage(t *testing.T) {
	message := bytes.Repeat([]byte{0xff}, MaxMessage)
	if got, flag, whole := Open(Append(nil, message, false)); !whole || flag || !bytes.Equal(got, message) {
		t.Errorf("got %d bytes, flag %v, whole %v", len(got), flag, whole)
	}
}
