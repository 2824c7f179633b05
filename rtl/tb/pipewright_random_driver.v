// Simulation only. Takes the beats of a random source, and checks its handshake. The bench checks the values.
module pipewright_random_driver #(
    parameter WIDTH = 1,
    parameter BEATS = 1,
    parameter START_CLOCKS = 1,
    parameter PATIENCE = 1000,  // the most clocks to wait for a beat
    parameter FULL_RATE = 1
) (
    output reg              clk = 0,
    output reg              rst = 1,
    input  wire             out_valid,
    output reg              out_ready = 0,
    input  wire [WIDTH-1:0] out_data,
    output reg              stalling = 0,
    output reg  [     31:0] received = 0
);
  localparam STALLED_BEATS = BEATS < 700 ? BEATS : 700;

  real rate;  // beats a clock, without stalls
  integer clocks, first, waited, noise = 1;
  reg started, held;
  reg [WIDTH-1:0] offered;

  always #5 clk = !clk;

  task fail(input [8*60-1:0] reason);
    begin
      $display("FAIL: %0s (beat %0d, %0d clocks after a reset)", reason, received, clocks);
      $finish;
    end
  endtask

  always @(posedge clk)
    if (rst) begin
      {clocks, first, waited, started, held} = 0;
      received <= 0;
    end else begin
      if (^out_valid === 1'bx) fail("out_valid is unknown");
      if (held && (!out_valid || out_data !== offered)) fail("a beat changed before it was taken");
      if (FULL_RATE && started && !out_valid) fail("out_valid fell");
      if (FULL_RATE && !started && clocks > START_CLOCKS) fail("the first beat is late");
      if (waited > PATIENCE) fail("no beat comes");
      if (out_valid && !started) first = clocks;
      if (out_valid && out_ready) received <= received + 1;
      started = started || out_valid;
      held = out_valid && !out_ready;
      offered = out_data;
      waited = out_valid ? 0 : waited + 1;
      clocks = clocks + 1;
    end

  // One clock of reset, then `count` beats. Stalls are short and long, and the first lasts until a beat is offered.
  task take(input integer count, input with_stalls);
    begin
      rst = 1;
      stalling = with_stalls;
      @(posedge clk) @(negedge clk) rst = 0;
      while (received < count) begin
        noise = noise * 1664525 + 1013904223;
        out_ready = !with_stalls || (started && clocks % 256 < 200 && (noise[30] || clocks % 256 < 40));
        @(negedge clk);
      end
    end
  endtask

  task run;
    begin
      take(BEATS, 0);
      rate = 1.0 * BEATS / (clocks - first);
      take(STALLED_BEATS / 8 + 1, 1);
      out_ready = 0;
      repeat (3) @(negedge clk);
      take(STALLED_BEATS, 1);
    end
  endtask
endmodule
