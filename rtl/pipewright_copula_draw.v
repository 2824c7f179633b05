// Gives a generator's values one at a time: `value` in the clock of `draw`, and `drawn` in the next.
// The generator has a rate of 1, so once it has started, a beat is always there.
module pipewright_copula_draw #(
    parameter WIDTH  = 16,
    parameter VALUES = 1    // in a beat: 1 or 2
) (
    input  wire                    clk,
    input  wire                    rst,
    input  wire                    draw,
    input  wire [VALUES*WIDTH-1:0] beat,
    output wire                    beat_taken,
    output wire [       WIDTH-1:0] value,
    output reg  [       WIDTH-1:0] drawn
);
  reg is_second;

  assign value = is_second ? beat[(VALUES-1)*WIDTH+:WIDTH] : beat[0+:WIDTH];
  assign beat_taken = draw && (VALUES == 1 || is_second);

  always @(posedge clk) begin
    is_second <= !rst && is_second != draw;
    drawn <= value;
  end
endmodule
