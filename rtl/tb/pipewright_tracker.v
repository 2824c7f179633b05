// Simulation only. Drives the keep bits into one engine, and checks that the same beats come out, without gaps.
module pipewright_tracker #(
    parameter NAME  = "",
    parameter LANES = 1
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             advance,
    input  wire [     31:0] size,
    input  wire [     31:0] beat,
    input  wire             active,
    output reg  [LANES-1:0] in_keep,
    input  wire [LANES-1:0] out_keep,
    output reg  [     31:0] received,
    output wire             done
);
  function [LANES-1:0] keep_from(input [31:0] first);
    begin
      keep_from = 0;
      if (active && first < size) keep_from = ~(~keep_from << (size - first));
    end
  endfunction

  assign done = !active || received >= size;

  always @(negedge clk) in_keep <= advance ? keep_from(beat * LANES) : {LANES{1'bx}};

  always @(posedge clk)
    if (rst) received <= 0;
    else if (advance && (received != 0 || out_keep !== 0)) begin
      if (out_keep !== keep_from(received)) begin
        $display("FAIL: %0s is 'b%b, not 'b%b, at item %0d of %0d", NAME, out_keep, keep_from(received), received, size);
        $finish;
      end
      received <= received + LANES;
    end
endmodule
