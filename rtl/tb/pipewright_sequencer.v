// Simulation only. Takes a configuration through one step: a reset, then beats until every engine is done.
// Sources change on the falling edge of clk, and sinks sample on the rising edge.
module pipewright_sequencer #(
    parameter MAX_LATENCY = 0  // in beats
) (
    output reg        clk = 1,
    output reg        rst = 0,
    output reg        advance = 0,
    output reg [31:0] size = 0,
    output reg [31:0] beat = 0,
    input  wire       done
);
  integer seed = 1;

  task tick(input advancing);
    begin
      advance = advancing;
      #1 clk = 0;
      #4 clk = 1;
      #5 beat = rst ? 0 : beat + advancing;
    end
  endtask

  task run(input integer items, input stalls);
    begin
      size = items;
      rst  = 1;
      tick(0);
      rst = 0;
      while (done !== 1'b1) begin
        if (beat > size + MAX_LATENCY) begin
          $display("FAIL: timed out: results are missing after %0d beats of a stream of %0d items", beat, size);
          $finish;
        end
        tick(!stalls || $random(seed) % 4 != 0);
      end
    end
  endtask

  // Gives any extra result the time to show.
  task linger;
    repeat (MAX_LATENCY + 1) tick(1);
  endtask
endmodule
