// After a reset, shifts STATE_BITS bits into a generator's load chain, and then runs it as a stream.
// The bits come from a non-linear feedback register, so that no sum of lanes cancels. SEED itself goes first, so that
// different seeds give different states, and only a seed of zero could give a state of zero.
module pipewright_lut_loader #(
    parameter        STATE_BITS = 1024,
    parameter [63:0] SEED       = 64'd1
) (
    input  wire clk,
    input  wire rst,
    output wire enable,
    output wire mode,
    output wire s_in,
    output reg  out_valid,
    input  wire out_ready
);
  localparam COUNT_BITS = $clog2(STATE_BITS);
  // The count wraps to zero, so that its top bit is the mode: an inverted enable would cost a LUT for each flip-flop.
  localparam [31:0] FIRST_COUNT = (2 << COUNT_BITS) - STATE_BITS;

  reg [63:0] bits;
  reg [COUNT_BITS:0] count;
  wire feedback = ~(bits[0] ^ bits[13] ^ bits[38] ^ (bits[23] & bits[51]) ^ (bits[7] & bits[44] & bits[60]));

  assign mode   = count[COUNT_BITS];
  assign enable = !out_valid || out_ready;
  assign s_in   = bits[0];

  always @(posedge clk)
    if (rst) begin
      bits <= SEED;
      count <= FIRST_COUNT[COUNT_BITS:0];
      out_valid <= 1'b0;
    end else begin
      if (mode) begin
        bits  <= {feedback, bits[63:1]};
        count <= count + 1'b1;
      end
      out_valid <= !mode;
    end
endmodule
