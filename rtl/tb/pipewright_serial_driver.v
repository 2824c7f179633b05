// Simulation only. Drives a kernel whose items are very many clocks apart, and checks in_ready and out_valid on every
// clock. It keeps the time at which each result is due, so a clock costs the same however long the latency is.
module pipewright_serial_driver #(
    parameter LATENCY  = 1,
    parameter AHEAD    = 0,
    parameter INTERVAL = 1
) (
    output reg        clk = 0,
    output reg        rst = 0,
    output reg        in_valid = 0,
    output reg        in_last = 0,
    input  wire       in_ready,
    input  wire       out_valid,
    output reg        sending = 0,  // the design takes item number `sent` at the next rising edge
    output reg [31:0] sent = 0,
    output reg [31:0] received = 0
);
  localparam WAIT = LATENCY - AHEAD * INTERVAL;
  localparam PLACES = WAIT / INTERVAL + 2;

  time now = 0;
  time due_at[0:PLACES-1];
  integer started = 0, seed = 1, step;
  reg due;

  task tick(input ready);
    begin
      due = received < started && due_at[received%PLACES] == now;
      #5;
      if (!rst && {in_ready, out_valid} !== {ready, due}) begin
        $display("FAIL: in_ready and out_valid are %b, not %b, after %0d items and %0d results", {in_ready, out_valid},
                 {ready, due}, sent, received);
        $finish;
      end
      clk = 1;
      #5 clk = 0;
      {now, sent, received} = {now + 64'd1, sent + sending, received + due};
      sending = 0;
    end
  endtask

  task drain;
    begin
      in_valid = 0;
      while (received < started) tick(1);
      repeat (2) tick(1);
    end
  endtask

  task reset;
    begin
      {rst, in_valid} = 2'b10;
      tick(1);
      rst = 0;
    end
  endtask

  // Sends `size` items as one stream. With pauses, in_valid also comes and goes while no item is taken.
  task stream(input integer size, input pauses);
    begin
      for (step = 0; step < size + AHEAD; step = step + 1) begin
        in_valid = 0;
        if (pauses && step < size) repeat (step % 3) tick(1);
        {sending, in_valid, in_last} = {step < size, step < size || pauses, step >= size - 1};
        if (step >= AHEAD) begin
          due_at[started%PLACES] = now + WAIT;
          started = started + 1;
        end
        tick(step < size);
        repeat (INTERVAL - 1) begin
          in_valid = pauses ? $random(seed) : 0;
          tick(0);
        end
      end
      // Without in_last, only a reset ends a stream.
      if (AHEAD == 0) begin
        drain;
        reset;
      end
    end
  endtask
endmodule
