// Simulation only. Clocks a kernel's top and checks in_ready and out_valid on every clock, so a result that is
// missing, extra, early or late fails. It never waits for the design, and so cannot hang.
module pipewright_kernel_driver #(
    parameter LATENCY  = 0,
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
  localparam DEPTH = LATENCY - AHEAD * INTERVAL;

  reg [LATENCY:0] due = 0;
  integer seed = 1;

  task tick(input ready, input starts_result);
    begin
      due = due << 1;
      due[0] = starts_result;
      #5;
      if (!rst && in_ready !== ready) begin
        $display("FAIL: in_ready is %b, not %b, after %0d items", in_ready, ready, sent);
        $finish;
      end
      if (!rst && out_valid !== due[DEPTH]) begin
        $display("FAIL: out_valid is %b, not %b, after %0d results", out_valid, due[DEPTH], received);
        $finish;
      end
      clk = 1;
      #5 clk = 0;
      sent = sent + sending;
      received = received + due[DEPTH];
    end
  endtask

  task idle(input integer clocks);
    begin
      {in_valid, sending, in_last} = 3'b001;
      repeat (clocks) tick(1, 0);
    end
  endtask

  task drain;
    idle(LATENCY + 2);
  endtask

  task reset;
    begin
      {in_valid, sending, due} = 0;
      rst = 1;
      tick(1, 0);
      rst = 0;
    end
  endtask

  // Sends the next `size` items as one stream, with or without idle clocks between them.
  task stream(input integer size, input pauses);
    integer position;
    begin
      for (position = 0; position < size + AHEAD; position = position + 1) begin
        if (pauses && position < size) while ($random(seed) % 4 == 0) idle(1);
        sending = position < size;
        in_valid = sending || (pauses && $random(seed) % 2 == 0);
        in_last = position >= size - 1;
        tick(sending, position >= AHEAD);
        sending = 0;
        repeat (INTERVAL - 1) begin
          in_valid = pauses && $random(seed) % 2 == 0;
          tick(0, 0);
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
