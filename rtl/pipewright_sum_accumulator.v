// Adds shifted terms modulo 2^WIDTH, in pieces that pass their carries on a clock later.
// The sum is whole one clock, and one more for each piece, after its last term. It stays until the next sum begins.
module pipewright_sum_accumulator #(
    parameter WIDTH      = 2,
    parameter PIECE_BITS = 24,
    parameter MOST_SHIFT = 1,
    parameter SKEWED     = 0   // 1: each piece works a clock behind the one below, so that sums may follow without a gap
) (
    input  wire             clk,
    input  wire             valid,
    input  wire             first,
    input  wire [      3:0] shift,
    input  wire [WIDTH-1:0] term,
    input  wire [WIDTH-1:0] origin,  // steady: what a sum starts from
    output wire [WIDTH-1:0] sum
);
  localparam PIECES = (WIDTH + PIECE_BITS - 1) / PIECE_BITS, SHIFT_BITS = $clog2(MOST_SHIFT + 1);

  reg [WIDTH-1:0] weighted;
  reg begins;
  wire [PIECES:0] carries;

  always @(posedge clk) begin
    weighted <= valid ? term << shift[SHIFT_BITS-1:0] : {WIDTH{1'b0}};
    begins   <= first;
  end

  assign carries[0] = 1'b0;

  genvar piece;
  generate
    for (piece = 0; piece < PIECES; piece = piece + 1) begin : pieces
      localparam AT = piece * PIECE_BITS, BITS = piece < PIECES - 1 ? PIECE_BITS : WIDTH - AT;

      reg [BITS:0] total;
      wire [BITS-1:0] addend;
      wire fresh;
      wire carry = carries[piece] && (SKEWED != 0 || !fresh);

      pipewright_delay #(.WIDTH(BITS + 1), .DEPTH(SKEWED * piece)) skew (
          .clk(clk), .rst(1'b0), .enable(1'b1), .in_word({begins, weighted[AT+:BITS]}), .out_word({fresh, addend})
      );
      always @(posedge clk)
        total <= {1'b0, fresh ? origin[AT+:BITS] : total[BITS-1:0]} + {1'b0, addend} + {{BITS{1'b0}}, carry};
      assign carries[piece+1] = total[BITS];
      pipewright_delay #(.WIDTH(BITS), .DEPTH(SKEWED * (PIECES - 1 - piece))) align (
          .clk(clk), .rst(1'b0), .enable(1'b1), .in_word(total[BITS-1:0]), .out_word(sum[AT+:BITS])
      );
    end
  endgenerate

  wire unused = &{1'b0, shift, carries[PIECES]};
endmodule
