// The untempered words of a Mersenne Twister (Matsumoto and Nishimura, 1998), one a clock after seeding.
// Word j depends on words j - WORDS, j - WORDS + 1 and j - WORDS + MIDDLE, so the state is two delay lines in block RAM.
// The low half of SEED is the standard seed. The high half, zero in the standard, is XORed into each index that
// seeding adds. Seeding multiplies a bit at a time, and takes 34 clocks a word.
module pipewright_twister #(
    parameter        WORDS    = 624,
    parameter        MIDDLE   = 397,
    parameter        LOW_BITS = 31,
    parameter [31:0] TWIST    = 32'h9908b0df,
    parameter [63:0] SEED     = 64'd5489
) (
    input  wire        clk,
    input  wire        rst,
    output reg         out_valid,
    input  wire        out_ready,
    output reg  [31:0] out_data
);
  localparam [31:0] MULTIPLIER = 32'd1812433253;
  localparam [31:0] LAST = WORDS - 1;
  localparam ADDRESS_BITS = $clog2(MIDDLE > WORDS - MIDDLE ? MIDDLE : WORDS - MIDDLE);
  localparam INDEX_BITS = $clog2(WORDS);
  // out_data and the two read registers each hold a word too.
  localparam [31:0] YOUNG_DEPTH = WORDS - MIDDLE - 2;
  localparam [31:0] OLD_DEPTH = MIDDLE - 2;

  reg seeded, has_product, multiplier_bit, addend_bit;
  reg [5:0] phase;
  reg [INDEX_BITS-1:0] index;
  reg [31:0] product;
  wire [31:0] addend = SEED[63:32] ^ {{(32 - INDEX_BITS) {1'b0}}, index};
  wire [31:0] folded = out_data ^ (out_data >> 30);
  wire restart = rst || has_product || seeded;

  // Horner's rule, from the top bit down. The addend's bits fill the places that doubling frees.
  always @(posedge clk) begin
    phase <= restart ? 6'd0 : phase + 1'b1;
    has_product <= !rst && phase == 6'd32;
    multiplier_bit <= !restart && MULTIPLIER[~phase[4:0]];
    addend_bit <= !restart && addend[~phase[4:0]];
    product <= restart ? 32'd0 : {product[30:0], addend_bit} + (multiplier_bit ? folded : 32'd0);
    if (rst) begin
      index  <= 1;
      seeded <= 1'b0;
    end else if (has_product) begin
      index  <= index + 1'b1;
      seeded <= index == LAST[INDEX_BITS-1:0];
    end
    out_valid <= !rst && seeded;
  end

  (* ram_style = "block", no_rw_check *) reg [31:0] young[0:(1<<ADDRESS_BITS)-1];
  (* ram_style = "block", no_rw_check *) reg [31:0] old[0:(1<<ADDRESS_BITS)-1];
  reg [ADDRESS_BITS-1:0] address;
  reg [31:0] middle, second;
  reg [31:LOW_BITS] oldest;
  wire [ADDRESS_BITS-1:0] young_address = address - YOUNG_DEPTH[ADDRESS_BITS-1:0];
  wire [ADDRESS_BITS-1:0] old_address = address - OLD_DEPTH[ADDRESS_BITS-1:0];
  wire [31:0] twisted = middle ^ {1'b0, oldest, second[LOW_BITS-1:1]} ^ (second[0] ? TWIST : 32'd0);
  wire advance = has_product || (seeded && (!out_valid || out_ready));

  always @(posedge clk)
    if (advance) begin
      young[address] <= out_data;
      middle <= young[young_address];
      old[address] <= middle;
      second <= old[old_address];
      oldest <= second[31:LOW_BITS];
    end

  always @(posedge clk)
    if (rst) begin
      address  <= 0;
      out_data <= SEED[31:0];
    end else if (advance) begin
      address  <= address + 1'b1;
      out_data <= seeded ? twisted : product;
    end
endmodule
