// Divides each sum by the total, a bit every two clocks, and rounds to nearest with ties up.
// All are unsigned, and each sum is under total * 2^VALUE_BITS. They must hold until the means have been taken.
module pipewright_particle_means #(
    parameter OUTPUTS    = 1,
    parameter TOTAL_BITS = 2,
    parameter VALUE_BITS = 1,
    parameter EXTRA_BITS = 0   // fraction bits of a quotient
) (
    input  wire                                       clk,
    input  wire                                       rst,
    input  wire                                       start,
    input  wire [                     TOTAL_BITS-1:0] total,
    input  wire [OUTPUTS*(TOTAL_BITS+VALUE_BITS)-1:0] sums,
    output reg                                        busy,
    output reg                                        out_valid,
    input  wire                                       out_ready,
    output reg  [OUTPUTS*(VALUE_BITS+EXTRA_BITS)-1:0] means
);
  localparam SUM_BITS = TOTAL_BITS + VALUE_BITS, MEAN_BITS = VALUE_BITS + EXTRA_BITS;
  localparam INDEX_BITS = OUTPUTS > 1 ? $clog2(OUTPUTS) : 1, LEFT_BITS = $clog2(MEAN_BITS + 1);
  localparam LAST = OUTPUTS - 1;

  reg loads, tries, commits, rounds;
  reg [INDEX_BITS-1:0] index;
  reg [LEFT_BITS-1:0] left;
  reg [SUM_BITS-1:0] remainder;
  reg [TOTAL_BITS:0] trial;
  reg [MEAN_BITS:0] quotient;  // with one bit more, to round by
  wire [SUM_BITS-1:0] choices[0:OUTPUTS-1];
  wire is_last = index == LAST[INDEX_BITS-1:0];
  // The remainder is under the total, so the top bit of `trial` is its sign.
  wire fits = !trial[TOTAL_BITS];
  wire [MEAN_BITS:0] rounded = quotient + 1'b1;
  wire [(OUTPUTS+1)*MEAN_BITS-1:0] pushed = {rounded[MEAN_BITS:1], means};

  genvar at;
  generate
    for (at = 0; at < OUTPUTS; at = at + 1) begin : outputs
      assign choices[at] = sums[at*SUM_BITS+:SUM_BITS];
    end
  endgenerate

  always @(posedge clk) begin
    if (rst) {busy, loads, tries, commits, rounds, out_valid} <= 0;
    else begin
      busy      <= start || busy && !(out_valid && out_ready);
      loads     <= start || rounds && !is_last;
      tries     <= loads || commits && left != 0;
      commits   <= tries;
      rounds    <= commits && left == 0;
      out_valid <= rounds && is_last || out_valid && !out_ready;
    end
    if (start) index <= 0;
    else if (rounds && !is_last) index <= index + 1'b1;
    trial <= remainder[SUM_BITS-1-:TOTAL_BITS+1] - {1'b0, total};
    if (loads) {left, remainder} <= {MEAN_BITS[LEFT_BITS-1:0], choices[index]};
    else if (commits) begin
      left      <= left - 1'b1;
      quotient  <= {quotient[MEAN_BITS-1:0], fits};
      remainder <= remainder << 1;
      if (fits) remainder[VALUE_BITS+:TOTAL_BITS] <= trial[TOTAL_BITS-1:0];
    end
    if (rounds) means <= pushed[MEAN_BITS+:OUTPUTS*MEAN_BITS];
  end

  wire unused = &{1'b0, rounded[0], pushed[MEAN_BITS-1:0]};
endmodule
