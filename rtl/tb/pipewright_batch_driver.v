// Simulation only. Sends the beats of some problems and takes their results, with or without stalls, and times them.
module pipewright_batch_driver #(
    parameter BEATS    = 3,    // in, for each problem
    parameter RESULTS  = 3,    // beats out, for each problem
    parameter PATIENCE = 1000  // the most clocks without a beat either way
) (
    output reg        clk = 0,
    output reg        rst = 1,
    output reg        in_valid = 0,
    input  wire       in_ready,
    input  wire       out_valid,
    output reg        out_ready = 0,
    output reg [31:0] sent = 0,
    output reg [31:0] received = 0
);
  // From the clock that takes the first beat to the one that gives the last result of the first problem, and of all.
  integer latency, clocks;
  integer now, idle, seed = 1;
  reg [31:0] dice;
  reg takes, gives;

  always #5 clk = !clk;

  task fail(input [8*60-1:0] reason);
    begin
      $display("FAIL: %0s, after %0d beats in and %0d out", reason, sent, received);
      $finish;
    end
  endtask

  // Resets the design for one clock, sends `beats`, and returns once `results` have come.
  task pass(input integer beats, input integer results, input stalls);
    begin
      {rst, in_valid, out_ready, sent, received} <= {1'b1, 66'd0};
      @(posedge clk) rst <= 0;
      now  = 0;
      idle = 0;
      while (received < results || now == 0) begin
        @(posedge clk);
        if (^{in_ready, out_valid} === 1'bx) fail("a handshake is undefined");
        if (out_valid && received >= sent / BEATS * RESULTS) fail("a result came before its problem");
        {takes, gives} = {in_valid && in_ready, out_valid && out_ready};
        if (gives && received == RESULTS - 1) latency = now;
        if (gives) clocks = now;
        if (takes || now > 0) now = now + 1;
        idle = takes || gives ? 0 : idle + 1;
        if (idle > PATIENCE) fail("the design has stopped");
        dice = $random(seed);
        sent <= sent + takes;
        received <= received + gives;
        in_valid <= sent + takes < beats && (in_valid && !takes || !stalls || dice[9:8] != 0);
        // The long pauses fill the queue.
        out_ready <= !stalls || dice[13:12] != 0 && now % 64 >= 12;
        #1;
      end
    end
  endtask

  task expect_silence;
    repeat (16) @(posedge clk) if (out_valid !== 1'b0) fail("there is a result too many");
  endtask
endmodule
