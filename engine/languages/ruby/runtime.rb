# The run-time code of Ruby tags. A line "#: NAME" starts a section, and a program holds only those that it needs.

#: always
module TplRuntime
  # No thread may flush for a busy program: that races with its writes, and loses bytes. So the first writes go out
  # at once, and only a long output is buffered, until something happens that could write past the buffer.
  EAGER_WRITES = 1000
  LEAVE = Process.method(:exit!)

  # Numbers that the generated code keeps.
  STATE = { fresh: 0 }

  class << self
    # What does not depend on the page. A worker does this once for all of its pages.
    def prepare
      @prepared = true
      watch_output
    end

    def start(setup)
      @setup = setup
      @args = ARGV.map { |word| utf8(word) }
      @start = caller_locations(1, 1)[0]
      @template = File.join(File.realpath(File.dirname(setup["template"])), "template") unless setup["template"].empty?
      read_as_utf8 if Encoding.default_external == Encoding::US_ASCII
      unpack unless setup["files"].empty?
      setup["defaults"].each { |name, text| ENV[name] ||= text }
      ENV.update(setup["exports"])
      prepare unless defined?(@prepared)
      @countdown = EAGER_WRITES
      at_exit { finish($!) }
    end

    def utf8(item)
      case item
      when String then item.dup.force_encoding("utf-8")
      when Array then item.map { |inner| utf8(inner) }
      when Hash then item.map { |pair| utf8(pair) }.to_h
      else item
      end
    end

    # Without a locale, as under CGI, Ruby would take all that comes from outside for ASCII.
    def read_as_utf8
      verbose, $VERBOSE = $VERBOSE, nil
      Encoding.default_external = "utf-8"
      $VERBOSE = verbose
      ARGV.replace(utf8(ARGV))
      ENV.singleton_class.prepend(Module.new do
        %i[[] fetch values values_at slice to_a to_h to_hash].each do |name|
          define_method(name) { |*args, &block| TplRuntime.utf8(super(*args, &block)) }
        end
        %i[each each_pair each_value].each do |name|
          define_method(name) { |&block| block ? super() { |item| block.call(TplRuntime.utf8(item)) } : to_enum(name) }
        end
      end)
    end

    def watch_output
      STDOUT.sync = true
      def STDOUT.write(*)
        super.tap { TplRuntime.count_write }
      rescue SystemCallError => error
        TplRuntime.lose(error)
      end
      @set_sync = STDOUT.method(:sync=)
      everywhere = [Object, Kernel.singleton_class, Process.singleton_class, IO.singleton_class]
      before(everywhere, %i[system exec exit! kill sleep select copy_stream]) { flush }
      before(everywhere, %i[spawn fork daemon popen]) { unbuffer }
      before([STDOUT.singleton_class], %i[syswrite write_nonblock dup clone fileno to_i sync=]) { unbuffer }
      before([IO.singleton_class], %i[new open for_fd sysopen write binwrite]) { |file| unbuffer if shared?(file) }
      before(everywhere.first(2), %i[open]) { |file| unbuffer if shared?(file) }
    end

    # Calls the block before each of these methods that one of the owners has.
    def before(owners, names, &action)
      owners.each do |owner|
        hooks = Module.new
        names.each do |name|
          hidden = owner.private_method_defined?(name)
          next unless hidden ? owner == Object : owner.method_defined?(name)
          hooks.send(:define_method, name) do |*args, &block|
            action.call(args.first)
            super(*args, &block)
          end
          hooks.send(:ruby2_keywords, name) if hooks.respond_to?(:ruby2_keywords, true)
          hooks.send(:private, name) if hidden
        end
        owner == Object ? owner.include(hooks) : owner.prepend(hooks)
      end
    end

    # Whether to open this may give another way to standard output.
    def shared?(file)
      return Integer === file unless String === file || file.respond_to?(:to_path)
      file.to_s.start_with?("|") || File.identical?(file, STDOUT)
    end

    def count_write
      return unless @countdown && (@countdown -= 1) == 0
      STDOUT.singleton_class.send(:remove_method, :write)
      @set_sync.call(false)
    end

    def unbuffer
      @countdown = nil
      flush
      @set_sync.call(true) unless STDOUT.closed?
    end

    def flush
      STDOUT.flush unless STDOUT.closed?
    rescue SystemCallError => error
      lose(error)
    end

    def lose(error)
      LEAVE.call(141) if Errno::EPIPE === error
      STDERR.write("tpl: cannot write the output: #{error.class.new.message}\n")
      LEAVE.call(1)
    end

    def report(status, where, message)
      STDERR.write("tpl: ", where, ": ", message, "\n")
      File.binwrite("#{@setup["folder"]}/failures", "#{status} #{where}\n", mode: "a") unless @setup["folder"].empty?
    end

    def halt(where, message)
      flush
      report(1, where, message)
      Kernel.exit(1)
    end

    # A value whose text is of no use. Without --strict, it is written with a warning.
    def misfit(where, reason, hint)
      halt(where, "#{reason} (--strict)\n  #{hint}") if @setup["strict"]
      return STDERR.write("tpl: #{where}: #{reason}\n  #{hint}\n") if @setup["folder"].empty?
      File.binwrite("#{@setup["folder"]}/warnings", "#{where}\t#{reason}\t#{hint}\n", mode: "a")
    end

    def finish(error)
      flush
      LEAVE.call(130) if Interrupt === error
      return if error.nil? || SystemExit === error
      require "did_you_mean" if NameError === error
      while error
        rest = error.backtrace&.reject { |frame| own_frame?(frame) }
        error.set_backtrace(rest) if rest&.any? && !error.frozen?
        error = error.cause
      end
    end

    # This module's frames would only confuse. It stands above the page's code, or else in a worker's file.
    def own_frame?(frame)
      return false unless frame.start_with?("#{__FILE__}:")
      @start.path != __FILE__ || frame[/:(\d+):in /, 1].to_i <= @start.lineno
    end

    def string(item, where)
      return item.to_s if Integer === item
      return item if String === item
      halt(where, "this value is nil (--strict)") if item.nil? && @setup["strict"]
      text = "#{item}"
      if text.start_with?("#<") && text.b.match?(/\A#<[\w:]+:0x\h+/)
        misfit(where, "this value is a #{item.class}, which has no text", "call it, or write its parts")
      end
      text
    end

    def copy(name)
      part = +""
      File.open("#{@setup["folder"]}/#{name}", "rb") { |file| $stdout.write(part) while file.read(262144, part) }
    end

    #: folder
    # In the template's own code, require_relative starts from the template's folder.
    def locate(name, from)
      raise LoadError, "cannot infer basepath" unless from
      File.expand_path(name, File.dirname(File.identical?(from, @start.path) ? @template : from))
    end

    #: methods
    # A def does not see the variables around it, so each is a method of the main object too. A method of that name
    # still gets each call that has arguments, and every call if the template has defined it.
    def share(main, readers)
      owner = main.singleton_class
      readers.each do |name, read|
        owner.send(:define_method, name) do |*args, &block|
          args.empty? && !block && !TplRuntime.defined_by_template?(name) ? read.call : super(*args, &block)
        end
        owner.send(:ruby2_keywords, name) if owner.respond_to?(:ruby2_keywords, true)
      end
    end

    def defined_by_template?(name)
      return false unless Object.method_defined?(name) || Object.private_method_defined?(name)
      owner = Object.instance_method(name).owner
      owner.name && owner != Kernel && owner != BasicObject
    end

    #: blocks
    def block(where, message, name, words, takes_args)
      program, *rest = words.map { |word| word.gsub("{}") { "#{@setup["folder"]}/#{name}" } }
      Kernel.system([program, program], *rest, *(takes_args ? @args : []))
      status = $?.exitstatus || 128 + $?.termsig
      return if status == 0
      Kernel.exit(status) if status == 141 && STDOUT.stat.pipe?
      report(status, where, "#{message} #{status}")
      Kernel.exit(status) if @setup["strict"]
    end

    #: escape
    def escape(text, name)
      pattern, table, quote = (@escapes ||= {})[name] ||= begin
        rules = @setup["escapes"][name]
        bytes = rules["table"].map { |char, replacement| [char.b, replacement] }.to_h
        [Regexp.union(bytes.keys), bytes, rules["quote"]]
      end
      "#{quote}#{text.b.gsub(pattern, table)}#{quote}".force_encoding("utf-8")
    end

    #: indent
    def indent(text, blanks)
      utf8(text.b.sub(/\r?\n\z/, "").gsub(/\n(?!\r?(?:\n|\z))/) { "\n#{blanks}" })
    end

    #: choose
    def choose(text, where, message, *choices)
      STATE[:choice] = choices.map(&:b).index(text.b) or halt(where, "'#{utf8(text)}' #{utf8(message)}")
      ""
    end

    #: data
    # The pairs of a map, or the items of a list with nil for each key. Nil for a scalar.
    def contents(item)
      return item.to_h.map { |key, inner| [key.to_s, inner] } if item.respond_to?(:each_pair)
      item.map { |inner| [nil, inner] } if Enumerable === item
    end

    def scalar(item)
      case item
      when nil then "null"
      when true, false, Integer, Float then item.to_s
      else escape(item.to_s, "quote")
      end
    end

    def tojson(item, where)
      halt(where, "JSON has no number #{item}") if Float === item && !item.finite?
      pairs = contents(item) or return scalar(item)
      inside = pairs.map { |key, inner| "#{"#{scalar(key)}:" if key}#{tojson(inner, where)}" }.join(",")
      item.respond_to?(:each_pair) ? "{#{inside}}" : "[#{inside}]"
    end

    def yaml_scalar(item)
      @plain ||= /\A(?:#{@setup["plain"]})\z/i
      return item if String === item && item.ascii_only? && !item.include?("\n") && @plain.match?(item)
      Float === item ? item.to_s.sub("Infinity", ".inf").sub("NaN", ".nan") : scalar(item)
    end

    # Gives the lines, and whether they are a block.
    def yaml_lines(item)
      pairs = contents(item) or return [[yaml_scalar(item)], false]
      return [[item.respond_to?(:each_pair) ? "{}" : "[]"], false] if pairs.empty?
      lines = pairs.flat_map do |key, inner|
        (first, *rest), is_block = yaml_lines(inner)
        *long, head = key ? "#{yaml_scalar(key)}:" : "-"
        long, head = ["? #{head.chop}"], ":" if head.size > 250
        long + (is_block && key ? [head, "  #{first}"] : ["#{head} #{first}"]) + rest.map { |line| "  #{line}" }
      end
      [lines, true]
    end

    def toyaml(item, _where)
      yaml_lines(item).first.join("\n")
    end

    #: unpack
    # A program that stands alone makes its own folder. It goes on in a child, however that ends, so that the parent
    # can do as tpl would: clear up, and end with the status of the first failure.
    def unpack
      require "tmpdir"
      folder = @setup["folder"] = File.expand_path(Dir.mktmpdir("tpl-"))
      @setup["files"].each { |name, text| File.binwrite("#{folder}/#{name}", text) }
      ENV["TPL_DATA"] = "#{folder}/.data.json"
      child = fork or return
      %w[HUP INT QUIT TERM USR1 USR2].each { |name| trap(name) { Process.kill(name, child) } }
      Process.wait(child)
      status = $?.exitstatus || 128 + $?.termsig
      status = File.binread("#{folder}/failures").to_i if status == 0 && File.exist?("#{folder}/failures")
      FileUtils.rm_rf(folder)
      LEAVE.call(status)
    end

    #: always
  end
end

#: folder
module Kernel
  remove_method :require_relative
  private def require_relative(name)
    require TplRuntime.locate(name, caller_locations(1, 1)[0].absolute_path)
  end
end

#: gems
# Loading RubyGems takes longer than most templates do, so tpl starts Ruby without it. It comes at its first use.
def TplRuntime.defer_gems
  return if defined?(Gem)
  { Gem: "rubygems", RbConfig: "rbconfig", Monitor: "monitor", MonitorMixin: "monitor" }.each do |name, feature|
    Object.autoload(name, feature)
  end
  originals = { Kernel => Kernel.instance_method(:require), Kernel.singleton_class => Kernel.method(:require).unbind }
  originals.each_key do |owner|
    owner.send(:remove_method, :require)
    owner.send(:define_method, :require) do |name|
      TplRuntime.load_gems(originals)
      require(name)
    end
  end
  Kernel.send(:define_method, :gem) do |*args|
    require "rubygems"
    gem(*args)
  end
  Kernel.send(:private, :require, :gem)
end

def TplRuntime.load_gems(originals)
  originals.each do |owner, original|
    owner.send(:remove_method, :require)
    owner.send(:define_method, :require, original)
  end
  Kernel.send(:private, :require)
  Kernel.send(:remove_method, :gem)
  Kernel.require("rubygems")
end
